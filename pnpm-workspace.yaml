packages:
  - packages/*

# The database drivers are optional peers. Only packages/bench installs DuckDB; hoisting lets tests find it.
autoInstallPeers: false
publicHoistPattern:
  - "@duckdb/node-api"

onlyBuiltDependencies:
  - esbuild
  - "@ladybugdb/core"
