# What release 0.1.0 (commit 060200e) promises. Never edit it: a later release gets its own folder.
# An answer may hold more keys and list items than are named here. Text that starts with ~ is a
# regular expression to be found in the answer; every other value must be equal.

requests:
  - {method: initialize, params: {protocolVersion: "2024-11-05"}, reply: {result: {protocolVersion: "2024-11-05"}}}
  - {method: initialize, params: {protocolVersion: "2025-03-26"}, reply: {result: {protocolVersion: "2025-03-26"}}}
  - {method: initialize, params: {protocolVersion: "2025-06-18"}, reply: {result: {protocolVersion: "2025-06-18"}}}
  - method: initialize
    params: {protocolVersion: "2025-11-25"}
    reply:
      result:
        protocolVersion: "2025-11-25"
        serverInfo: {name: records-mcp}
        capabilities: {tools: {}, prompts: {}, resources: {}}
  - method: tools/list
    reply:
      result:
        tools:
          - name: search
            annotations: {readOnlyHint: true}
            inputSchema:
              properties:
                query: {type: string}
                objects: {type: array, items: {type: string}}
                fields: {type: array, items: {type: string}}
                select: {type: array, items: {type: string}}
                where: {type: string}
                order_by: {type: string}
                match: {type: string, enum: [all, any]}
                detail: {type: string, enum: [brief, full]}
                limit: {type: integer}
                format: {type: string, enum: [markdown, json-ld, json]}
                cursor: {type: string}
          - name: query
            annotations: {readOnlyHint: true}
            inputSchema:
              properties:
                sql: {type: string}
                fresh: {type: boolean}
                format: {type: string, enum: [markdown, json-ld, json]}
                cursor: {type: string}
          - name: get-schema
            annotations: {readOnlyHint: true}
            inputSchema:
              properties:
                object: {type: string}
                name_contains: {type: string}
                fresh: {type: boolean}
                format: {type: string, enum: [markdown, json-ld, json]}
                cursor: {type: string}
  - method: prompts/get
    params: {name: explore-source, arguments: {source: demo}}
    reply: {result: {messages: [{content: {text: ~demo}}]}}
  - method: prompts/get
    params: {name: inspection-report, arguments: {source: site, form: D7, from: "2026-11-01", to: "2026-11-30"}}
    reply: {result: {messages: [{content: {text: ~D7}}]}}
  - method: prompts/get
    params: {name: audit-tags-property, arguments: {source: tags, property: Shop}}
    reply: {result: {messages: [{content: {text: ~Shop}}]}}
  - method: resources/templates/list
    reply:
      result:
        resourceTemplates:
          - {uriTemplate: "records://{source}/{object}"}
          - {uriTemplate: "records://{source}/{object}/{id}"}
  - {method: resources/read, params: {uri: "records://demo/equipment"}, reply: {result: {contents: [{text: ~installed_on}]}}}
  - {method: resources/read, params: {uri: "records://demo/equipment/4?format=json"}, reply: {result: {contents: [{text: '~"name":"CNC lathe"'}]}}}
  - {method: resources/read, params: {uri: "records://demo/nothing"}, reply: {error: {code: -32002}}}
  - {method: tools/call, params: {name: query, arguments: {sql: SELECT nothing}}, reply: {result: {isError: true}}}

# Each tool is called with its required arguments alone, so a newly required one fails.
calls:
  - tool: query
    arguments: {sql: "SELECT code, NULL AS n FROM demo.equipment ORDER BY code LIMIT 2"}
    answer: '~^Complete\b.*\n\n\|code\|n\|\n\|-\|-\|\n\|EQ-101\|NULL\|\n'
  - {tool: query, arguments: {sql: "SELECT 1 AS n"}, answer: '~^Complete\b.*\n\n- n: 1$'}
  - {tool: query, arguments: {sql: "FROM range(99)"}, answer: '~^Rows\b.*cursor "[\w-]+"'}
  - {tool: search, arguments: {query: lathe}, answer: '~^PARTIAL\b'}
  - {tool: get-schema, arguments: {}, answer: '~^PARTIAL\b(?s).*demo\.equipment'}
  - tool: query
    arguments: {sql: "SELECT _id, code, installed_on, price FROM demo.equipment WHERE _id = 1", fresh: true, format: json}
    answer:
      status: complete
      total: 1
      columns: [{name: _id, type: BIGINT}, {name: code, type: VARCHAR}, {name: installed_on, type: DATE}]
      rows: [{_id: "1", code: EQ-101, installed_on: "2019-04-12", price: 18400}]
      cursor: null
      notes: []
  - tool: query
    arguments: {sql: "SELECT *, to_timestamp(0) AS t, 9007199254740993 AS big, 1 AS big FROM local.orders", format: json}
    answer: {rows: [{placed: "2026-02-01", amount: 1.5, t: "1970-01-01T08:00:00+08:00", big: "9007199254740993", big_2: 1}]}
  - {tool: query, arguments: {sql: "FROM range(99)", format: json}, answer: {status: more, cursor: ~.}}
  - {tool: search, arguments: {query: lathe, format: json}, answer: {status: partial}}
  - tool: query
    arguments: {sql: "SELECT _id, code FROM demo.equipment WHERE _id = 1", format: json-ld}
    answer:
      "@context":
        "@version": 1.1
        "@vocab": "urn:records-mcp:"
        ItemList: https://schema.org/ItemList
        itemListElement: {"@id": "https://schema.org/itemListElement", "@context": {"@vocab": "urn:records-mcp:field:"}}
      "@type": ItemList
      status: complete
      total: 1
      columns: [{name: code, type: VARCHAR}]
      itemListElement: [{"@id": "records://demo/equipment/1", "@type": "urn:records-mcp:object:demo.equipment", code: EQ-101}]
      cursor: null
      notes: []
  - tool: search
    arguments: {query: lathe, objects: [demo], format: json}
    answer: {rows: [{_object: demo.equipment, _id: "4", _title: CNC lathe, _match: ~lathe}]}
  - tool: get-schema
    arguments: {object: demo, format: json}
    answer: {status: complete, rows: [{object: demo.equipment}, {object: demo.inspections}]}
  - tool: get-schema
    arguments: {object: demo.equipment, format: json}
    answer: {status: complete, rows: [{field: site, type: VARCHAR, options: ~North Plant, note: "~"}]}

routes:
  - {request: GET /healthz, status: 200}
  - {request: POST /mcp, status: 401}
  - {request: GET /sse, status: 401}
  - {request: GET /metrics, status: 401}
  - {request: POST /records/mcp, token: true, status: 200}
  - {request: GET /mcp, token: true, status: 405}
  - {request: POST /message, token: true, status: 400}
  - {request: GET /metrics, token: true, status: 200, body: ~records_sse_streams}
  - request: GET /.well-known/oauth-protected-resource
    status: 200
    body: {resource: "https://mcp.test/records/mcp", authorization_servers: ["https://id.test/"], scopes_supported: ["records:read"]}

# These run without a configuration file.
commands:
  - {words: [], status: 0}
  - {words: [stdio], status: 0}
  - {words: [--help], status: 0, out: ~Usage}
  - {words: [--version], status: 0, out: ~^records-mcp }
  - {words: [token, ann], status: 0, out: '~^rmcp_[\w-]+\n(?s).*sha256'}
  - {words: [doctor], status: 0}
  - {words: [query, SELECT 1 AS n, --fresh, --format, json, --cursor, ""], status: 0, out: {rows: [{n: 1}]}}
  - {words: [query, SELECT nothing], status: 1}
  - {words: [query], status: 2}
  - {words: [get-schema, --config, nowhere.yaml], status: 2}
  - {words: [get-schema, demo, --name-contains, price, --fresh, --format=json], status: 0, out: {rows: [{field: price}]}}
  - words: [search, lathe, crane, --objects, demo.equipment, --fields, name, --select, code, --where, _id > 0,
            --order-by, code, --match, any, --detail, brief, --limit, "1", --format, json]
    status: 0
    out: {rows: [{code: EQ-104}]}
  - {words: [sse, --host, 127.0.0.1, --port, "65536"], status: 2, err: ~^--port takes a number}
