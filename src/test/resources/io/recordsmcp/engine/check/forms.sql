-- One statement on each line. Each must give what plain DuckDB gives for the same text.
-- t stands for a small table with the columns n, s, d, l and p.
SELECT count(*) FROM (VALUES (1),(2)) a(x) CROSS JOIN (VALUES (1),(2)) b(y) RIGHT JOIN (VALUES (1),(9)) u(z) ON z = y
SELECT c.n, m.k, x.s FROM t c CROSS JOIN range(3) m(k) LEFT JOIN t x ON x.n = c.n AND x.n = m.k
SELECT count(*) FROM t a, t b CROSS JOIN t c FULL JOIN t e ON e.n = c.n + 2
SELECT count(*) FROM t a LEFT JOIN (t b CROSS JOIN t c) ON a.n = b.n + c.n
SELECT count(*) FROM (t a CROSS JOIN range(2) b(k)) j WHERE j.k = 1
SELECT n, e FROM t CROSS JOIN unnest(l) u(e) LEFT JOIN range(2) r(k) ON k = e
SELECT n, e FROM t, LATERAL (SELECT n * 2 AS e)
SELECT a.n FROM t a SEMI JOIN t b ON a.n = b.n + 1
SELECT a.n FROM t a ANTI JOIN t b USING (n)
SELECT count(*) FROM t a NATURAL FULL JOIN (SELECT 7 AS n) b
SELECT a.n, b.n FROM t a ASOF LEFT JOIN t b ON a.n > b.n
SELECT a.n, k FROM t a POSITIONAL JOIN range(2) b(k)
SELECT "sales-2024".* FROM (SELECT 1) "sales-2024"
SELECT "a""b".* EXCLUDE (y), "select".* FROM (SELECT 1 x, 2 y) "a""b", (SELECT 3) "select"
SELECT min(COLUMNS("a b".*)) FROM (SELECT 1 x, 2 y) "a b"
SELECT * EXCLUDE (l, p, d) REPLACE (n + 1 AS n, upper(s) AS s) FROM t
SELECT * EXCLUDE (t.l, t.p, t.d) RENAME (n AS "my n", s AS "order") FROM t
SELECT * EXCLUDE ("a b") REPLACE (2 AS "c d") RENAME ("e f" AS "g h") FROM (SELECT 1 "a b", 1 "c d", 1 "e f")
SELECT COLUMNS('^[ns]$') FROM t
SELECT COLUMNS('^(n)$') AS "\1 too" FROM t
SELECT COLUMNS(c -> c IN ('n', 's')) FROM t
SELECT COLUMNS(lambda c: c LIKE 'n%') FROM t
SELECT COLUMNS(['n', 's']) FROM t
SELECT * LIKE 'n%' FROM t
SELECT coalesce(*COLUMNS(['n'])) FROM t
SELECT #1, #2 FROM t
SELECT x: n + 1 FROM t
SELECT p.a, (p).a, p['a'], t.p.a, ({'it''s': 1})."it's", ({'a b': 2})."a b" FROM t
SELECT l[1], l[-1], l[1:2][1], len(l[2:]), len(l[:2]), len(l[:-:-1]), s[1:1] FROM t
SELECT list_transform(l, x -> x + 1)[1], list_filter(l, lambda x, i: i > 1)[1], [x * 2 FOR x IN l IF x > 1][1] FROM t
SELECT list_reduce(l, (a, b) -> a + b), s.upper().lower(), (n + 1).abs() FROM t
SELECT typeof(1e3), typeof(5.), typeof(00.10), typeof(.5), typeof(0.5), typeof(-0.50), typeof(1_000), typeof(-5.)
SELECT 1e-7::VARCHAR, 1.5e300::VARCHAR, 0.1e0 + 0.2e0 = 0.3e0, 123456789012345678901234567890.123::VARCHAR, -000123456789012345678901234.50
SELECT typeof(2147483648), typeof(-2147483648), typeof(9223372036854775808), typeof(-9223372036854775808), 170141183460469231731687303715884105727::VARCHAR
SELECT - -1, -(-n), -n ** 2, (-2) ** 2, 2 ^ 3, 7 // 2, 7 % -2, 1 - (2 - 3), ~n, @(-n), +n, 1 << 2, 5 & 3 | 8 FROM t
SELECT n > 1 IS TRUE, n > 1 IS NOT FALSE, (n > 1) IS UNKNOWN, true, NOT false, n ISNULL, n NOTNULL FROM t
SELECT n IS DISTINCT FROM 1, n NOT BETWEEN 1 AND 2, NOT n IN (1, 2), n NOT IN (1, NULL), NOT (NOT n = 1), 1 IN l, n NOT IN [1] FROM t
SELECT (n = 1 OR n = 2) AND (s = 'a' OR (s = 'b' AND n > 0 AND (n < 9 AND true))) FROM t
SELECT s LIKE 'a%', s NOT ILIKE 'A%', s LIKE '!%' ESCAPE '!', s SIMILAR TO 'a.*', s NOT SIMILAR TO 'a', s GLOB 'a*', s ~ 'a', s !~ 'a', s ^@ 'a' FROM t
SELECT s COLLATE NOCASE = 'A', s COLLATE NOCASE.NOACCENT = 'Á', (s || 'x') COLLATE NOCASE = 'AX' FROM t
SELECT 'it''s', E'a\nb', $$a'b$$, 'back\slash', '"', '', 'a' || NULL, N'x', 'two' || chr(10) || '-- lines'
SELECT CASE n WHEN 1 THEN 'a' WHEN 2 THEN 'b' END, if(n > 1, 1, 0), nullif(n, 1), ifnull(n, 0), try(1 / n) FROM t
SELECT CAST(n AS DECIMAL(10, 2)), TRY_CAST(s AS INT), n::TEXT, n::NUMERIC, n::FLOAT8, l::VARCHAR[]::VARCHAR, [1, 2]::INT[2]::VARCHAR, s::VARCHAR(3) FROM t
SELECT p::STRUCT(a BIGINT)::VARCHAR, {'x y': 1}::STRUCT("x y" INT)::VARCHAR, (MAP {'a': 1}::MAP(VARCHAR, BIGINT))['a'], 'a'::ENUM('a', 'it''s')::VARCHAR FROM t
SELECT '{"a": [1]}'::JSON ->> '$.a[0]', ('{"a": 1}'::JSON -> 'a')::VARCHAR, ('{"a": 1}'::JSON).a::VARCHAR, '\x41'::BLOB::VARCHAR, '101'::BIT::VARCHAR
SELECT DATE '2026-01-31' + INTERVAL 1 MONTH = d, (INTERVAL '1 day 2 hours')::VARCHAR, (INTERVAL (n) DAY)::VARCHAR, (INTERVAL '3' HOUR)::VARCHAR, (INTERVAL 2 WEEKS)::VARCHAR FROM t
SELECT (TIMESTAMP '2026-01-01 10:00' AT TIME ZONE 'UTC')::VARCHAR, TIMESTAMPTZ '2026-01-01 10:00:00+08'::VARCHAR, TIME '10:00'::VARCHAR, d::TIMESTAMP(3)::VARCHAR, d::TIMESTAMP_NS::VARCHAR FROM t
SELECT extract(year FROM d), extract('dow' FROM d), substring(s FROM 1 FOR 1), position('a' IN s), trim(BOTH 'a' FROM s), trim(LEADING FROM s) FROM t
SELECT (n, s) = (1, 'a'), row(n, s)::VARCHAR, struct_pack("a b" := n)::VARCHAR, ARRAY[n, 2]::VARCHAR, []::VARCHAR, ARRAY(SELECT n FROM t ORDER BY n DESC)::VARCHAR FROM t
SELECT count(*), count(DISTINCT s), sum(n) FILTER (WHERE n > 1), string_agg(s, ',' ORDER BY n DESC NULLS LAST), count() FROM t
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY n), percentile_disc(0.5) WITHIN GROUP (ORDER BY n DESC), mode() WITHIN GROUP (ORDER BY n IS NULL), list(n ORDER BY n)::VARCHAR FROM t
SELECT n, row_number() OVER (ORDER BY n), rank() OVER w, lag(n, 1, -1) OVER w, lead(n) OVER w, ntile(2) OVER w, nth_value(n, 2) OVER w FROM t WINDOW w AS (ORDER BY n NULLS FIRST)
SELECT n, sum(n) OVER (ORDER BY n ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), sum(n) OVER (ORDER BY n RANGE 1 PRECEDING), sum(n) OVER (ORDER BY n GROUPS BETWEEN CURRENT ROW AND 1 FOLLOWING EXCLUDE CURRENT ROW) FROM t
SELECT n, sum(n) OVER (ORDER BY n ROWS UNBOUNDED PRECEDING), sum(n) OVER (ORDER BY n RANGE BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING), sum(n) OVER (ORDER BY n ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) FROM t
SELECT n, sum(n) OVER (ORDER BY n ROWS CURRENT ROW), sum(n) OVER (ORDER BY n RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING EXCLUDE TIES), sum(n) OVER (ORDER BY n RANGE UNBOUNDED PRECEDING EXCLUDE GROUP), sum(n) OVER (ORDER BY n RANGE CURRENT ROW) FROM t
SELECT n, sum(n) OVER (ORDER BY n ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING), sum(n) OVER (ORDER BY n GROUPS UNBOUNDED PRECEDING), sum(n) OVER (ORDER BY n ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING), sum(n) OVER (ORDER BY n RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) FROM t
SELECT n, count(*) OVER (), count(DISTINCT s) OVER (PARTITION BY n > 1), sum(n) FILTER (WHERE n > 1) OVER (), last_value(n IGNORE NULLS) OVER (ORDER BY s, n), first_value(n ORDER BY n DESC) OVER (), main.sum(n) OVER () FROM t
SELECT n, lag(n IGNORE NULLS) OVER (ORDER BY s, n), lag(n, 2 IGNORE NULLS) OVER (ORDER BY s, n), row_number(ORDER BY n DESC) OVER () FROM t QUALIFY rank() OVER (ORDER BY n) < 3
SELECT n, s, grouping(n, s), count(*) FROM t GROUP BY CUBE (n, s)
SELECT n, s, d, count(*) FROM t GROUP BY d, ROLLUP (s, n)
SELECT n, s, d, count(*) FROM t GROUP BY CUBE (d, s, n)
SELECT n, s, count(*) FROM t GROUP BY GROUPING SETS ((s), (n, s), (), (s))
SELECT n, s, count(*) FROM t GROUP BY ROLLUP ((n, s), n), s
SELECT count(*) FROM t GROUP BY ()
SELECT s, count(*) FROM t GROUP BY s, s HAVING count(*) > 0
SELECT n, s FROM t GROUP BY (n, s)
SELECT s, count(*) FROM t GROUP BY ALL ORDER BY ALL DESC
SELECT DISTINCT ON (s) s, n FROM t ORDER BY s, n
SELECT n FROM t ORDER BY n LIMIT 50%
SELECT n FROM t ORDER BY n LIMIT 25 PERCENT OFFSET 1
SELECT n FROM t ORDER BY n OFFSET 1 ROWS FETCH FIRST 2 ROWS ONLY
SELECT n FROM t ORDER BY n LIMIT ALL
SELECT n FROM t ORDER BY n LIMIT (SELECT 1) OFFSET 1 + 1
SELECT n = ANY (SELECT 1), n > ALL (SELECT 1), n NOT IN (SELECT 1), EXISTS (FROM t u WHERE u.n > t.n), NOT EXISTS (SELECT 1), n = ANY ([1, 2]), (n, s) IN (SELECT 1, 'a') FROM t
SELECT 1 UNION ALL SELECT 2 UNION ALL SELECT 3 UNION ALL SELECT 4 UNION ALL SELECT 5 UNION ALL SELECT 6 UNION ALL SELECT 7
SELECT 1 UNION SELECT 1 UNION ALL SELECT 1 UNION SELECT 2 EXCEPT ALL SELECT 3 INTERSECT SELECT 3
SELECT 1 UNION ALL (SELECT 2 UNION ALL (SELECT 3 UNION ALL SELECT 4)) UNION ALL (SELECT 5 UNION SELECT 5)
(SELECT n FROM t ORDER BY n LIMIT 1) UNION ALL (SELECT n FROM t ORDER BY n DESC LIMIT 1) ORDER BY 1 LIMIT 5
SELECT 1 AS a UNION ALL BY NAME SELECT 2 AS b UNION BY NAME SELECT 3 AS a
WITH "a b"("c d") AS MATERIALIZED (SELECT 1), e AS NOT MATERIALIZED (FROM "a b") SELECT * FROM e UNION ALL (WITH f AS (SELECT 2) FROM f)
WITH RECURSIVE a AS (SELECT 1) FROM a
VALUES (1, 'a'), (2, NULL)
FROM (VALUES (1)) AS v
FROM VALUES (1, 2) v(a, b)
SELECT (VALUES (1)), 1 IN (VALUES (1), (2))
SELECT count(*) FROM generate_series(1, 3) AS g(n), range(2), unnest([1, 2]) WITH ORDINALITY u(e, i)
SELECT key, value::VARCHAR FROM json_each('{"a": 1}')
SELECT unnest([{a: 1}], recursive := true), unnest([[1]], max_depth := 2)
FROM (SELECT n, s FROM t) PIVOT (sum(n) FOR s IN ('a', 'b' AS "b b"))
PIVOT (SELECT n, s, d FROM t) ON s IN ('a', 'b') USING sum(n) AS total, count(*) AS "how many" GROUP BY d
PIVOT (SELECT n, s FROM t) ON n IN (1, 2, NULL), s IN ('a') USING count(*)
FROM (SELECT n > 1 AS big, n * 0.5 AS half, d FROM t) PIVOT (count(*) FOR big IN (true, false) half IN (0.5, 1.0) GROUP BY d) v
FROM (SELECT n, n + 1 AS "m m" FROM t) UNPIVOT INCLUDE NULLS (v FOR "k k" IN (n AS 'first', "m m"))
UNPIVOT (SELECT s, n, n + 1 AS m FROM t) ON COLUMNS(* EXCLUDE (s)) INTO NAME k VALUE v
UNPIVOT (SELECT n a, n b, n c, n e FROM t) ON (a, b) AS ab, (c, e) AS ce INTO NAME k VALUE v, w
