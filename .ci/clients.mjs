// Usage: node clients.mjs SERVER_URL STDIO_COMMAND...
// Calls the demo source with both generations of the official TypeScript client.
import assert from "node:assert/strict";
import * as v2 from "@modelcontextprotocol/client";
import * as v2stdio from "@modelcontextprotocol/client/stdio";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const [url, command, ...args] = process.argv.slice(2);
const info = { name: "interop", version: "1" };
const child = { command, args, stderr: "ignore" };
const classic = (capabilities) => new Client(info, { capabilities });
const modern = (capabilities) => new v2.Client(info, { capabilities, versionNegotiation: { mode: { pin: "2026-07-28" } } });

const pairs = {
  "stdio": [classic, () => new StdioClientTransport(child)],
  "SSE": [classic, () => new SSEClientTransport(new URL("/sse", url))],
  "Streamable HTTP": [classic, () => new StreamableHTTPClientTransport(new URL("/mcp", url))],
  "stdio, 2026-07-28": [modern, () => new v2stdio.StdioClientTransport(child)],
  "Streamable HTTP, 2026-07-28": [modern, () => new v2.StreamableHTTPClientTransport(new URL("/mcp", url))],
};

for (const [name, [newClient, newTransport]] of Object.entries(pairs)) {
  const client = newClient({});
  await client.connect(newTransport());
  try {
    const { tools } = await client.listTools();
    assert.deepEqual(tools.map((tool) => tool.name).sort(), ["get-schema", "query", "search"]);

    const sql = "SELECT count(*) AS n, '巡检' AS word FROM demo.equipment WHERE _id <= 3";
    const answer = await client.callTool({ name: "query", arguments: { sql, format: "json" } });
    assert.deepEqual(JSON.parse(answer.content[0].text).rows, [{ n: 3, word: "巡检" }]);

    const { contents } = await client.readResource({ uri: "records://demo/equipment" });
    assert.match(contents[0].text, /_id/);
    assert.deepEqual((await client.listResources()).resources, []);
    await client.listPrompts();
    await client.listResourceTemplates();
    console.log(`ok TypeScript client on ${name}`);
  } finally {
    await client.close();
  }

  const host = newClient({ extensions: { "io.modelcontextprotocol/ui": { mimeTypes: ["text/html;profile=mcp-app"] } } });
  await host.connect(newTransport());
  try {
    const { tools } = await host.listTools();
    const { contents } = await host.readResource({ uri: tools.find((tool) => tool.name === "show")._meta.ui.resourceUri });
    assert.equal(contents[0].mimeType, "text/html;profile=mcp-app");
    assert.deepEqual(tools.find((tool) => tool.name === "show-rows")._meta.ui.visibility, ["app"]);
    const answer = await host.callTool({ name: "show", arguments: { sql: "FROM demo.equipment" } });
    assert.match(answer.content[0].text, /^Complete: 16 rows, shown to the user/);
    console.log(`ok MCP Apps on ${name}`);
  } finally {
    await host.close();
  }
}
