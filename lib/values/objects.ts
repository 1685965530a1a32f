// Checks for kinds of objects. They also work for objects from another realm,
// such as the sandbox of a test runner.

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
