# Every key of this release. VENDOR is a server on loopback that refuses every request.
timezone: Asia/Shanghai
sources:
  demo: {type: demo}
  local: {type: files, path: ./orders.csv, date_order: dmy, decimal_mark: comma, encoding: UTF-8, header_row: 1}
  crm:
    type: feishu-apaas
    app_id: cli_example
    app_secret: ${SECRET}
    namespace: package_crm__c
    objects: [customer, invoice]
    base_url: ${VENDOR}
    requests_per_second: 100
    metadata: {client_id: example, client_secret: "${SECRET}", base_url: "${VENDOR}", requests_per_second: 100}
  kb: {type: feishu-search, app_id: cli_example, app_secret: "${SECRET}", schemas: [tickets], base_url: "${VENDOR}", requests_per_second: 100}
  site: {type: caoliao, api_key: "${SECRET}", base_url: "${VENDOR}", requests_per_second: 100}
  tags:
    type: adobe-reactor
    client_id: example
    client_secret: ${SECRET}
    org_id: example@AdobeOrg
    scopes: openid
    token_url: ${VENDOR}/token
    base_url: ${VENDOR}
    requests_per_second: 100
limits: {calls_per_minute: 120, answer_tokens: 8000, scan_rows: 200000, call_seconds: 45, engine_megabytes: 320}
cache: {metadata_seconds: 600, rows_seconds: 60}
http: {host: 127.0.0.1, port: 8080, public_url: "https://mcp.test/records", allowed_origins: ["https://app.test"]}
tokens:
  - {name: analyst, token: "${SECRET}", calls_per_minute: 600}
  - {name: reports, sha256: 9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08, sources: [demo]}
oauth: {issuer: "https://id.test/", audience: "https://mcp.test/records/mcp", jwks_url: "${VENDOR}/jwks"}
redis: redis://127.0.0.1:1
