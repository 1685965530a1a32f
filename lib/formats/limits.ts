// Limits on YAML and on JSON with comments. Their parsers are recursive, and
// about a hundred times slower than `JSON.parse`.

export const maxDepth = 500
export const maxLength = 4_194_304 // 4 MiB

// The calls let a bundler drop these texts when they are unused.
export const tooDeep: string = /* @__PURE__ */ (() =>
  `it is nested more than ${maxDepth} levels deep`)()
export const tooLong: string = /* @__PURE__ */ (() =>
  `it has more than ${maxLength} characters`)()
