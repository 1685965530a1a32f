// For hosts that turn this package into CommonJS, as Jest can. They have no
// `import.meta`.

const libraries: typeof import('./lazy.js') = {
  jsonc: () => require('jsonc-parser'),
  yaml: () => require('js-yaml')
}

export = libraries
