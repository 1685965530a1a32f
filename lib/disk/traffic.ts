// Lets the async calls of many searches go to the thread pool in waves. Without
// a bound, their garbage piles up; in a trickle, each has to wake a thread.

const most = 256
let load = 0
let line: Promise<unknown> = Promise.resolve()
let onRoom: (() => void) | undefined

/** Count a call that starts. */
export function enter(weight: number): void {
  load += weight
}

/** Count a call that has ended. */
export function leave(weight: number): void {
  load -= weight
  if (load > most / 2) return
  onRoom?.()
  onRoom = undefined
}

/** While many calls are under way: a promise for this caller's turn. */
export function turn(): Promise<unknown> | undefined {
  if (load < most && !onRoom) return undefined

  // The caller waits on this before the next in line does, so its calls count.
  line = line.then<unknown>(
    () => load < most || new Promise<void>((resolve) => (onRoom = resolve))
  )
  return line
}
