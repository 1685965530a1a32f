// Limits on YAML and on JSON with comments. Their parsers are recursive, and
// about a hundred times slower than `JSON.parse`.

export const maxDepth = 500
export const maxLength: number = 4 * 1024 * 1024

export const tooDeep: string = `it is nested more than ${maxDepth} levels deep`
export const tooLong: string = `it has more than ${maxLength} characters`
