import Module from 'node:module'
import type {InspectOptions} from 'node:util'

export function createRequire(from: string): NodeJS.Require {
  // In two steps, or webpack tries to follow the calls.
  const {createRequire: create} = Module
  return create(from)
}

/**
 * Load a module of Node.js when it is needed. An `import` would evaluate all its
 * exports, which for `node:util` takes longer than loading this package.
 */
export function builtin<Exports>(name: string): Exports {
  return (process.getBuiltinModule?.(name) ??
    createRequire(process.execPath)(name)) as Exports
}

export function inspect(value: unknown, options: InspectOptions): string {
  return builtin<typeof import('node:util')>('node:util').inspect(
    value,
    options
  )
}
