import {returned, wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Search} from './plan.js'

/** The answer of a caller's function, which may be late or abort the search. */
export function* hear(
  search: Search,
  name: string,
  value: unknown
): Task<unknown> {
  const answer = yield* wait(returned(name, value, search.disk.sync))
  search.plan.signal?.throwIfAborted()
  return answer
}
