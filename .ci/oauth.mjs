// Usage: node oauth.mjs SERVER_COMMAND...
// Signs in through a real authorization server on loopback, with the official TypeScript client on
// both routes. The client is told only the MCP address: it discovers the rest and registers itself.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import Provider from "oidc-provider";

const scope = "records:read";

async function listen() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return [server, `http://127.0.0.1:${server.address().port}`];
}

// Gives JWTs for whichever resource the client asks for. Ann signs in and consents at once.
async function startIssuer() {
  const [server, url] = await listen();
  const provider = new Provider(url, {
    scopes: ["openid", scope],
    issueRefreshToken: () => true,
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    features: {
      devInteractions: { enabled: false },
      registration: { enabled: true },
      resourceIndicators: { getResourceServerInfo: () => ({ scope, accessTokenFormat: "jwt" }) },
    },
  });
  const serve = provider.callback();
  server.on("request", async (request, response) => {
    if (!request.url.startsWith("/interaction/")) return serve(request, response);
    const { params } = await provider.interactionDetails(request, response);
    const grant = new provider.Grant({ accountId: "ann", clientId: params.client_id });
    grant.addOIDCScope(scope);
    grant.addResourceScope(params.resource, scope);
    await provider.interactionFinished(request, response, {
      login: { accountId: "ann" },
      consent: { grantId: await grant.save() },
    });
  });
  server.unref();
  return url;
}

// With the audience that the hosting page recommends, which names only one of the routes.
async function startServer(issuer, [command, ...args]) {
  const [reserved, url] = await listen();
  await once(reserved.close(), "close");
  const configuration = {
    sources: { demo: { type: "demo" } },
    http: { port: Number(new URL(url).port), public_url: url },
    oauth: { issuer, audience: `${url}/mcp`, jwks_url: `${issuer}/jwks` },
  };
  writeFileSync("oauth.yaml", JSON.stringify(configuration));
  const server = spawn(command, [...args, "http", "--config", "oauth.yaml"], { stdio: ["ignore", "inherit", "pipe"] });
  process.on("exit", () => server.kill());
  await new Promise((resolve, reject) => {
    server.stderr.on("data", (text) => (String(text).includes("Serving MCP") ? resolve() : process.stderr.write(text)));
    server.on("exit", () => reject(new Error("The server ended")));
  });
  return url;
}

// What a desktop client keeps, with a browser that follows redirects up to the code.
class Session {
  redirectUrl = "http://127.0.0.1/callback";
  clientMetadata = {
    redirect_uris: [this.redirectUrl],
    grant_types: ["authorization_code", "refresh_token"],
    token_endpoint_auth_method: "none",
  };
  grants = 0;
  clientInformation = () => this.client;
  saveClientInformation = (client) => void (this.client = client);
  codeVerifier = () => this.verifier;
  saveCodeVerifier = (verifier) => void (this.verifier = verifier);
  tokens = () => this.saved;

  saveTokens(tokens) {
    assert.ok(++this.grants <= 2, "The server refuses the tokens that the client is given");
    this.saved = tokens;
  }

  async redirectToAuthorization(url) {
    const cookies = [];
    while (!url.href.startsWith(this.redirectUrl)) {
      const response = await fetch(url, { redirect: "manual", headers: { cookie: cookies.join("; ") } });
      assert.equal(response.status, 303, await response.text());
      cookies.unshift(...response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]));
      url = new URL(response.headers.get("location"), url);
    }
    this.code = url.searchParams.get("code") ?? assert.fail(url.search);
  }
}

const url = await startServer(await startIssuer(), process.argv.slice(2));
const query = { name: "query", arguments: { sql: "SELECT name FROM demo.equipment WHERE code = 'EQ-104'" } };

for (const [route, Transport] of [["/mcp", StreamableHTTPClientTransport], ["/sse", SSEClientTransport]]) {
  const session = new Session();
  const transport = () => new Transport(new URL(url + route), { authProvider: session });
  const client = () => new Client({ name: "interop", version: "1" });

  const first = transport();
  await assert.rejects(client().connect(first), UnauthorizedError);
  await first.finishAuth(session.code);

  const signedIn = client();
  await signedIn.connect(transport());
  assert.match((await signedIn.callTool(query)).content[0].text, /CNC lathe/);

  session.saved.access_token = "no-longer-good";
  assert.match((await signedIn.callTool(query)).content[0].text, /CNC lathe/);
  assert.equal(session.grants, 2);
  await signedIn.close();
  console.log(`ok OAuth sign-in and refresh on ${route}`);
}
process.exit(0);
