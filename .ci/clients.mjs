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
const classic = () => new Client(info);
const modern = () => new v2.Client(info, { versionNegotiation: { mode: { pin: "2026-07-28" } } });

const pairs = {
  "stdio": [classic(), new StdioClientTransport(child)],
  "SSE": [classic(), new SSEClientTransport(new URL("/sse", url))],
  "Streamable HTTP": [classic(), new StreamableHTTPClientTransport(new URL("/mcp", url))],
  "stdio, 2026-07-28": [modern(), new v2stdio.StdioClientTransport(child)],
  "Streamable HTTP, 2026-07-28": [modern(), new v2.StreamableHTTPClientTransport(new URL("/mcp", url))],
};

for (const [name, [client, transport]] of Object.entries(pairs)) {
  await client.connect(transport);
  try {
    const { tools } = await client.listTools();
    assert.deepEqual(tools.map((tool) => tool.name).sort(), ["get-schema", "query", "search"]);

    const sql = "SELECT count(*) AS n, '巡检' AS word FROM demo.equipment WHERE _id <= 3";
    const answer = await client.callTool({ name: "query", arguments: { sql, format: "json" } });
    assert.deepEqual(JSON.parse(answer.content[0].text).rows, [{ n: 3, word: "巡检" }]);

    const { contents } = await client.readResource({ uri: "records://demo/equipment" });
    assert.match(contents[0].text, /_id/);
    await client.listPrompts();
    await client.listResourceTemplates();
    console.log(`ok TypeScript client on ${name}`);
  } finally {
    await client.close();
  }
}
