packages:
  - packages/*
  - apps/*
  - tooling/*

# esbuild ships its binary in an optional dependency and needs no install script.
ignoredBuiltDependencies:
  - esbuild
