// Runs in the browser: a host made of the official bridge and a sandboxed frame.
import { AppBridge, PostMessageTransport } from "@modelcontextprotocol/ext-apps/app-bridge";

/** What the specification has a host impose on a page that names no domain. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'none'";

window.downloads = [];

window.show = async ({ html, input, context, capabilities }) => {
  const frame = document.createElement("iframe");
  frame.sandbox = "allow-scripts";
  frame.style = "display: block; width: 100%; border: 0";
  document.body.style.margin = 0;
  document.body.append(frame);

  const bridge = new AppBridge(null, { name: "test", version: "1" }, capabilities, { hostContext: context });
  window.bridge = bridge;
  bridge.oncalltool = (params) => window.callTool(params);
  bridge.onsizechange = ({ height }) => (frame.style.height = height + "px");
  bridge.ondownloadfile = async ({ contents }) => (window.downloads.push(contents[0].resource), {});
  const initialized = new Promise((resolve) => (bridge.oninitialized = resolve));
  await bridge.connect(new PostMessageTransport(frame.contentWindow, frame.contentWindow));
  frame.srcdoc = html.replace("<head>", `<head><meta http-equiv="Content-Security-Policy" content="${POLICY}">`);
  await initialized;

  await bridge.sendToolInput({ arguments: input });
  // Some hosts pass on nothing but the text.
  const { content, isError } = await window.callTool({ name: "show", arguments: input });
  await bridge.sendToolResult({ content, isError });
  return content[0].text;
};
