// JSON-RPC with the host over postMessage, as MCP Apps defines it.
"use strict";

const host = (() => {
  const pending = new Map();
  const listeners = new Map();
  let lastId = 0;

  const send = (message) => parent.postMessage({ jsonrpc: "2.0", ...message }, "*");

  addEventListener("message", ({ source, data }) => {
    if (source !== parent || data?.jsonrpc !== "2.0") return;
    if (data.method === undefined) {
      pending.get(data.id)?.(data);
      pending.delete(data.id);
    } else if (data.id === undefined) {
      listeners.get(data.method)?.(data.params ?? {});
    } else if (data.method === "ping" || data.method === "ui/resource-teardown") {
      send({ id: data.id, result: {} });
    } else {
      send({ id: data.id, error: { code: -32601, message: "Method not found" } });
    }
  });

  return {
    on: (method, listener) => listeners.set(method, listener),
    notify: (method, params = {}) => send({ method, params }),
    request: (method, params) =>
      new Promise((resolve, reject) => {
        pending.set(++lastId, ({ result, error }) => (error ? reject(new Error(error.message)) : resolve(result)));
        send({ id: lastId, method, params });
      }),
  };
})();
