// A marker is a file that holds one record, and is named after it. A host is told that a
// page depends on the marker, and on none of the paths in the record. When the record is
// outdated, the marker _expires_: it gets random text, so the host sees a change.
//
// The directory of markers has two more files:
//
// - `epoch` has random text. A host may have cached a marker as missing, and would then miss
//   its deletion. So pages depend on `epoch` too, and markers are only deleted along with it.
// - `log` gets a line for each marker that any process writes.

import {randomInt, randomUUID} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {attempt} from './errors.js'
import type {Warn} from './errors.js'
import {hasSameDigest, hash, lstat} from './probe.js'
import type {Probe} from './probe.js'
import {RecordChecker} from './record.js'
import type {LookupRecord} from './record.js'

const markerName = /^[\da-f]{20}$/
const ownName = /^(?:[\da-f]{20}|epoch|log|draft-[\da-f-]{36})$/
/** The length of a UUID. A marker that has not expired is larger. */
const expiredSize = 36
/** In seconds. webpack would take a file with a recent time for a save during its build. */
const longAgo = 1_000_000_000
/** All markers are deleted if more than this many have expired, and more than have not. */
const maxExpired = 1000
const {O_APPEND, O_CREAT, O_NOFOLLOW, O_WRONLY} = fs.constants
const appendFlags = O_APPEND | O_CREAT | O_NOFOLLOW | O_WRONLY

export class Markers {
  readonly directory: string
  readonly #warn: Warn
  /** By id: the records that have been read, and have not expired since. */
  readonly #records = new Map<string, LookupRecord>()
  #logAsLastRead = ''

  constructor(directory: string, warn: Warn) {
    this.directory = directory
    this.#warn = warn
  }

  pathOf(name: string): string {
    return path.join(this.directory, name)
  }

  /** It creates the directory. */
  canWrite(): boolean | undefined {
    return attempt(() => {
      this.#createDirectory()
      fs.accessSync(this.directory, fs.constants.W_OK)
      return this.#appendToLog('')
    })
  }

  /** Write the marker of a record, unless it is there. Returns whether it is there now. */
  write({id, probes}: LookupRecord): boolean | undefined {
    if (this.#isValid(id)) return true

    return attempt(() => {
      this.#createEpoch()
      this.#replace(id, `${this.directory}\n${JSON.stringify(probes)}`, longAgo)
      return this.#appendToLog(id + '\n')
    }, this.#warn)
  }

  /** `undefined` if the marker is missing, has expired, or is from a copy of the project. */
  read(id: string): LookupRecord | undefined {
    if (this.#records.has(id)) return this.#records.get(id)
    const [directory, json = ''] = this.#readText(id).split(/\n(?=[^\n]*$)/)
    if (directory !== this.directory || hash(json) !== id) return undefined
    return this.#records.set(id, {id, probes: JSON.parse(json)}).get(id)
  }

  /** The text is new each time, because the host may have stored the last with a page. */
  expire(name: string): void {
    this.#records.delete(name)
    attempt(() => this.#replace(name, randomUUID()), this.#warn)
  }

  /**
   * For a host that watches a marker, and can miss that it expires. This repeats it at growing
   * intervals, for ten minutes or until the marker is written again. Returns a function that stops.
   */
  expireRepeatedly(name: string): () => void {
    let timer: NodeJS.Timeout

    const run = (delayMs: number): void => {
      this.expire(name)
      const again = () => this.#isValid(name) || run(delayMs * 2)
      if (delayMs < 600_000) timer = setTimeout(again, delayMs).unref()
    }

    run(300)
    return () => clearTimeout(timer)
  }

  /** The records of the markers that have been written since the last call, or since `refresh`. */
  readNew(): Array<LookupRecord> {
    return this.#readLog().flatMap((id) => this.read(id) ?? [])
  }

  /** Before a host uses its cache: expire each marker that is outdated or lost, and return the records of the others. */
  refresh(): Array<LookupRecord> {
    const checker = new RecordChecker()
    const names = attempt(() => fs.readdirSync(this.directory)) ?? []
    this.#records.clear()
    this.#logAsLastRead = ''
    const logged = this.#readLog()
    const ids = new Set([...logged, ...names.filter((n) => markerName.test(n))])

    for (const id of ids) {
      const probes = this.read(id)?.probes.map((p) =>
        withCurrentStats(p, checker)
      )
      const record = probes && {id, probes}
      if (record && checker.isCurrent(record)) this.#records.set(id, record)
      else this.#records.delete(id)
    }

    const expired = Math.max(ids.size, logged.length) - this.#records.size
    if (!logged[0] || expired > Math.max(maxExpired, this.#records.size)) {
      this.#deleteAll(names)
    } else {
      for (const id of ids) if (!this.#records.has(id)) this.expire(id)
    }

    attempt(() => this.#createEpoch(), this.#warn)
    return [...this.#records.values()]
  }

  /** After a build without watch mode, for the saves that only show in the stats of a file. */
  expireOutdated(): void {
    const checker = new RecordChecker()
    this.readNew()
    for (const [id, record] of this.#records) {
      if (!checker.isCurrent(record)) this.expire(id)
    }
  }

  #isValid(id: string): boolean {
    return (lstat(this.pathOf(id))?.size ?? 0) > expiredSize
  }

  #readText(name: string): string {
    const file = this.pathOf(name)
    return (
      (lstat(file)?.isFile() && attempt(() => fs.readFileSync(file, 'utf8'))) ||
      ''
    )
  }

  /** The ids in the new lines. Another process may have begun a new log, or be writing a line. */
  #readLog(): Array<string> {
    const before = this.#logAsLastRead
    const all = this.#readText('log')
    const text = (this.#logAsLastRead = all.slice(0, all.lastIndexOf('\n') + 1))
    const added = text.slice(text.startsWith(before) ? before.length : 0)
    return added.split('\n').filter((id) => markerName.test(id))
  }

  #appendToLog(text: string): true {
    fs.writeFileSync(this.pathOf('log'), text, {flag: appendFlags as never})
    return true
  }

  /** Its time is random too, for a host that compares only times. */
  #createEpoch(): void {
    if (lstat(this.pathOf('epoch'))) return
    this.#replace('epoch', randomUUID(), longAgo - randomInt(100_000_000))
  }

  /** It follows no symlink, and leaves the files that it did not write. */
  #deleteAll(names: ReadonlyArray<string>): void {
    this.#records.clear()
    this.#logAsLastRead = ''
    if (!lstat(this.directory)?.isDirectory()) return
    for (const name of names.filter((each) => ownName.test(each))) {
      attempt(() => fs.unlinkSync(this.pathOf(name)))
    }
  }

  /** By renaming, so that no reader sees half a file, and no symlink is followed. */
  #replace(name: string, text: string, time?: number): void {
    const draft = this.pathOf('draft-' + randomUUID())
    this.#createDirectory()
    fs.writeFileSync(draft, text)
    // Some mounts refuse this. A page is then compiled once more than it has to be.
    if (time) attempt(() => fs.utimesSync(draft, time, time))
    fs.renameSync(draft, this.pathOf(name))
  }

  #createDirectory(): void {
    const stats = lstat(this.directory)
    if (!stats) fs.mkdirSync(this.directory, {recursive: true})
    if (stats?.isDirectory() !== false) return
    throw new Error(`\`${this.directory}\` is a symlink or a file`)
  }
}

/**
 * A fresh checkout changes the stats of each file. So between two builds, they do not count
 * if the digest is the same. `expireOutdated` has compared them after the first.
 */
function withCurrentStats(probe: Probe, checker: RecordChecker): Probe {
  const state = checker.stateOf(probe)
  return hasSameDigest(probe.state, state) ? {...probe, state} : probe
}
