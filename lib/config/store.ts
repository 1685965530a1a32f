// The configs of one finder, each loaded once.

import {VFile} from 'vfile'
import {invalidate} from '../cache/invalidate.js'
import {PathCache} from '../cache/path-cache.js'
import type {CacheKey} from '../cache/path-cache.js'
import type {Disk} from '../fs/disk.js'
import {join} from '../fs/paths.js'
import {assertSync, isPromise, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {needingAsync} from '../loaders/errors.js'
import {isModule, parseData, parseField} from '../loaders/formats.js'
import {loadConfig} from './load.js'
import type {Loaded, Reader} from './load.js'
import {runModule} from '../loaders/module.js'
import type {CycleDetector, Parsing} from './cycle-detector.js'
import {checkOwner} from '../loaders/owner.js'
import type {Settings} from './settings.js'

/** Who asks for a config. */
export interface Request {
  /** The `cwd` of its VFile. */
  readonly cwd: string
  readonly caller: Parsing | undefined
}

/** A config, and the directory that it is for. */
interface Where {
  readonly directory: string
  readonly path: string
}

const keep = (loaded: Loaded): boolean => !loaded.gone
const wholeKey: CacheKey<Loaded> = {name: 'config', dependsOn: 'target', keep}
const fieldKey: CacheKey<Loaded> = {...wholeKey, name: 'field'}

export class Store {
  readonly #settings: Settings
  readonly #nesting: CycleDetector
  /** Without a bound, so that no config is parsed twice. */
  readonly #memory = new PathCache(Infinity)
  /** Configs whose `parse` used the finder, and which any change can touch. */
  readonly #dependent = new Set<string>()

  constructor(settings: Settings, nesting: CycleDetector) {
    this.#settings = settings
    this.#nesting = nesting
  }

  /** Note who asks. */
  request(cwd: string): Request {
    const {caller} = this.#nesting
    if (caller) this.#dependent.add(caller.path)
    return {cwd, caller}
  }

  /** Load a config. What is wrong with it is thrown. */
  *get(disk: Disk, where: Where, {caller, cwd}: Request): Task<Loaded> {
    const {path} = where
    const key = this.#fieldAt(where) ? fieldKey : wholeKey
    if (caller) this.#nesting.need(caller, path)

    let answer = this.#memory.getOrCompute(key, path, disk, () => {
      const file = new VFile({cwd, path})
      return run(loadConfig(disk, file, this.#reader(disk, where, file)))
    })

    if (disk.sync) refusePromise(answer)

    // A sync call may have overtaken this one, and all have to get one VFile.
    while (isPromise(answer)) {
      const loaded = yield* wait(answer)
      const known = this.#memory.get(key, path)
      answer = known && known !== answer ? known : loaded
    }

    if (answer.fault) throw answer.fault
    return answer
  }

  /** Report a change, also to the memory of the disk. */
  invalidate(changed: string, disk: PathCache): void {
    invalidate(changed, disk, this.#memory)

    for (const path of this.#dependent) {
      this.#memory.drop(this.#memory.tree.find(path).nodes)
    }

    this.#dependent.clear()
  }

  clear(): void {
    this.#memory.clear()
    this.#dependent.clear()
  }

  #fieldAt({directory, path}: Where): string | undefined {
    const isManifest = path === join(directory, 'package.json')
    return isManifest ? this.#settings.packageField : undefined
  }

  #reader(disk: Disk, where: Where, file: VFile): Reader {
    const {execute, maxSize, parse} = this.#settings
    const {directory, path} = where
    const field = this.#fieldAt(where)

    if (field) return {maxSize, parse: () => parseField(file, field)}

    if (parse) {
      return {
        maxSize,
        parse: () => this.#nesting.parse(path, () => parse(file))
      }
    }

    if (!execute || !isModule(file)) return {maxSize, parse: parseData}
    let real: string

    return {
      maxSize,
      *check(bytes) {
        if (bytes[0] === 0xff || bytes[0] === 0xfe) {
          throw new Error('a module has to be UTF-8, not UTF-16; save it so')
        }

        real = yield* checkOwner(disk, directory, path)
      },
      parse: () => run(runModule(real, String(file), disk.sync))
    }
  }
}

/** The promise stays in the memory, so an async call need not parse again. */
function refusePromise(answer: Awaitable<Loaded>): void {
  try {
    assertSync('parse', answer)
  } catch (error) {
    throw needingAsync(error as TypeError)
  }
}
