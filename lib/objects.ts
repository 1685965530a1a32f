// Recognizing and copying plain objects. This also works for objects from another
// realm, such as the sandbox of a test runner.

/** Whether a value is an object with no built-in type, so not an array, a `Map` or the like. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]'
}

/** Whether a value is a record that is not an instance of a class. */
export function isPlainObject(
  value: unknown
): value is Record<string, unknown> {
  if (!isRecord(value)) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/**
 * Deep-copy the plain objects and arrays in a value, and keep all else as it is.
 * Shared references and cycles are preserved. It uses a loop and not recursion,
 * because the value may be nested deeply enough to overflow the stack.
 */
export function copy<Value>(value: Value): Value {
  const copies = new Map<unknown, Record<PropertyKey, unknown>>()
  const result = copyOnce(value)

  // `copyOnce` adds to `copies`, and this loop then reaches those too.
  for (const each of copies.values()) {
    // `ownKeys` would make a string of each index.
    if (Array.isArray(each)) {
      each.forEach((item, index) => (each[index] = copyOnce(item)))
    } else {
      for (const key of Reflect.ownKeys(each)) each[key] = copyOnce(each[key])
    }
  }

  return result as Value

  function copyOnce(original: unknown): unknown {
    if (typeof original !== 'object' || !original) return original
    const duplicate = copies.get(original) ?? shallowCopy(original)
    if (duplicate) copies.set(original, duplicate as Record<string, unknown>)
    return duplicate ?? original
  }
}

const highIndex = 4_294_967_294

function shallowCopy(original: object): object | undefined {
  if (Array.isArray(original)) return original.slice()
  if (!isPlainObject(original)) return undefined
  return Object.setPrototypeOf(
    copyFields(original),
    Object.getPrototypeOf(original)
  )
}

/**
 * For `{"1000": 0}`, V8 would allocate room for over a thousand fields. A very high index
 * puts the copy in dictionary mode. Integer keys come first, so it is enough to check one.
 */
function copyFields(original: object): object {
  const [first = ''] = Object.keys(original)
  if (!/^\d+$/.test(first) || highIndex in original) return {...original}

  const duplicate = {[highIndex]: 0, ...original}
  Reflect.deleteProperty(duplicate, highIndex)
  return duplicate
}
