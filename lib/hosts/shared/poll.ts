// Polling, without taking much of the processor or blocking the event loop.

import type {Stats} from 'node:fs'
import {setTimeout} from 'node:timers/promises'
import {parent} from '../../fs/paths.js'
import {isSameVersion, isSettled} from '../../fs/stats.js'
import {lstat, missing, readState, stat} from './probe.js'
import type {Probe} from './probe.js'

/** By directory: its stats, which all the missing paths in it share for one round. */
export type DirectoryStats = Map<string, Stats | undefined>

const minPauseMs = 150
const minMsBetweenFullRounds = 2000
/** A pause lasts this many times as long as a round takes. That makes 1.5% of one core. */
const pausePerCost = 65
/** The same for the time between two full rounds, which add 0.4%. */
const pausePerCostOfFullRound = 250
const maxSliceMs = 8

const sleep = (ms: number) => setTimeout(ms, undefined, {ref: false})

/**
 * Run rounds until `startRound` returns none. A round yields after each small step.
 * A full round ignores the timestamps of directories, which some file systems lack.
 */
export async function poll(
  startRound: (isFull: boolean) => Iterator<void> | undefined
): Promise<void> {
  let nextFullRound = performance.now() + minMsBetweenFullRounds
  let lastCostsMs = [0]

  for (;;) {
    // The least counts, because a busy machine can hold up one round.
    await sleep(Math.max(minPauseMs, Math.min(...lastCostsMs) * pausePerCost))
    const isFull = performance.now() >= nextFullRound
    const round = startRound(isFull)
    if (!round) return
    const costMs = await runInSlices(round)

    if (isFull) {
      const pauseMs = costMs * pausePerCostOfFullRound
      nextFullRound =
        performance.now() + Math.max(minMsBetweenFullRounds, pauseMs)
    } else {
      lastCostsMs = [costMs, ...lastCostsMs.slice(0, 2)]
    }
  }
}

/** Resolves to the time that the slices took. */
async function runInSlices(round: Iterator<void>): Promise<number> {
  for (let costMs = 0, isDone = false; ; await sleep(1)) {
    const start = performance.now()
    while (!isDone && performance.now() < start + maxSliceMs) {
      isDone = round.next().done === true
    }

    costMs += performance.now() - start
    if (isDone) return costMs
  }
}

/** Reads one probe again and again, for the cost of one `stat` while nothing changes. */
export class ProbeReader {
  readonly probe: Probe
  /** `undefined` until the first read. */
  state: string | undefined
  /** Whether `state` holds for as long as the stats stay the same. */
  canTrustStats = false
  /** Only set while the path is missing. Its creation would change this directory. */
  #directory: string | undefined
  /** The stats of `#directory`, or else of the path. */
  #stats: Stats | undefined

  constructor(probe: Probe) {
    this.probe = probe
  }

  read(directories: DirectoryStats, isFull: boolean): void {
    const {kind, path} = this.probe
    const isEntry = kind === 'entry' || kind === 'type'
    const above = this.#directory
    if (isFull && (above || kind === 'listing')) this.canTrustStats = false
    if (above && !directories.has(above)) directories.set(above, stat(above))

    const stats = above
      ? directories.get(above)
      : (isEntry ? lstat : stat)(path)
    if (this.canTrustStats && isSameVersion(this.#stats, stats)) return

    const wasSettled = isSettled(stats, Date.now())
    this.state = readState(this.probe)
    this.#stats = stats
    this.#directory =
      isEntry && this.state === missing ? parent(path) : undefined
    this.canTrustStats = wasSettled && this.#directory === above
  }
}
