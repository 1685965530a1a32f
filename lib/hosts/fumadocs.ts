import {detailsKey} from '../dependencies/channel.js'
import type {LookupMessage} from '../dependencies/channel.js'

/**
 * Fumadocs keeps each page in a cache of its own, behind that of its host, until
 * the modification time changes of a path that was passed to this function.
 */
export function fumadocsDependencyAdder(
  message: LookupMessage
): ((path: string) => void) | undefined {
  const compiler = Object(message[detailsKey]?.data)._compiler
  if (typeof compiler?.addDependency !== 'function') return undefined
  return (path) => compiler.addDependency(path)
}
