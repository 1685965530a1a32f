import {isPlainObject} from './objects.js'

type Fields = Record<PropertyKey, unknown>

/**
 * Deep-copy the plain objects and arrays in a value, and keep all else as it is.
 * Shared references and cycles are preserved. It uses a loop and not recursion,
 * because the value may be nested deeply enough to overflow the stack.
 */
export function copy<Value>(value: Value): Value {
  const copies = new Map<unknown, Fields>()
  const result = copyOnce(value)

  // `copyOnce` adds to `copies`, and this loop then reaches those too.
  for (const each of copies.values()) {
    for (const key of Reflect.ownKeys(each)) {
      // Read the descriptor, so as not to call a getter.
      const {value: field} = Reflect.getOwnPropertyDescriptor(
        each,
        key
      ) as PropertyDescriptor
      if (typeof field === 'object') each[key] = copyOnce(field)
    }
  }

  return result as Value

  function copyOnce(original: unknown): unknown {
    if (typeof original !== 'object' || !original) return original
    const duplicate = copies.get(original) ?? shallowCopy(original)
    if (duplicate) copies.set(original, duplicate as Fields)
    return duplicate ?? original
  }
}

/** The copy is writable even if the original is frozen. */
function shallowCopy(original: object): object | undefined {
  const isArray = Array.isArray(original)
  if (!isArray && !isPlainObject(original)) return undefined

  const duplicate: Fields = isArray
    ? original.slice()
    : Object.setPrototypeOf({...original}, Object.getPrototypeOf(original))

  // `slice` leaves out the named fields of an array, and the spread leaves out
  // fields that are not enumerable.
  for (const key of Reflect.ownKeys(original)) {
    if (Object.hasOwn(duplicate, key)) continue

    const field = Reflect.getOwnPropertyDescriptor(
      original,
      key
    ) as PropertyDescriptor
    if ('value' in field) field.writable = true
    Object.defineProperty(duplicate, key, {...field, configurable: true})
  }

  return duplicate
}
