// The least of a compiler of webpack or Rspack that a plugin needs.

/** Apply a plugin. Call `compiler.done()` and the like to run its hooks. */
export function compilerWith(plugin, rules = [], {options, ...more} = {}) {
  const compiler = {hooks: {}, options: {module: {rules}, ...options}, ...more}

  for (const name of ['compile', 'done', 'failed', 'watchClose']) {
    compiler.hooks[name] = {tap: (_, run) => (compiler[name] = run)}
  }

  plugin.apply(compiler)
  return compiler
}
