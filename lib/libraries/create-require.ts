import Module from 'node:module'

export function createRequire(from: string): NodeJS.Require {
  // In two steps, or webpack tries to follow the calls.
  const {createRequire: create} = Module
  return create(from)
}
