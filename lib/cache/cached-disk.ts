import type {Disk, Operation, Result} from '../fs/disk.js'
import {isPromise} from '../fs/task.js'
import type {CacheKey, PathCache} from './path-cache.js'

const never = (): boolean => false

/** The operations that are cached. All others go to the disk each time. */
const keys: {[Name in Operation]?: CacheKey<Result<Name>>} = {
  lstat: {name: 'lstat'},
  attributes: {name: 'attributes'},
  stat: {name: 'stat'},
  version: {name: 'version'},
  nativeRealpath: {name: 'nativeRealpath'},
  list: {name: 'list', weigh: (listing) => (listing?.length ?? 0) + 1},
  // Concurrent reads of a file are shared, but its content is too large to keep.
  size: {name: 'size', keep: never},
  read: {name: 'read', keep: never}
}

/** Wrap a disk so that it only makes the calls whose results are not in `cache`. */
function cachedDisk(disk: Disk, cache: PathCache): Disk {
  return {
    sync: disk.sync,
    signal: disk.signal,
    call(operation, path) {
      const key = keys[operation]
      const call = () => disk.call(operation, path)
      const result = key ? cache.getOrCompute(key, path, disk, call) : call()
      return operation === 'read' && isPromise(result)
        ? result.then(copyBytes)
        : result
    }
  }
}

/** Searches that share a read each get their own buffer, which they may modify. */
function copyBytes<Value>(value: Value): Value {
  return value && (Buffer.from(value as unknown as Uint8Array) as Value)
}

/** Wrap a disk with the signal and the cache of a search. */
export function diskFor(
  {
    cache,
    signal
  }: {cache?: PathCache | undefined; signal?: AbortSignal | undefined},
  base: Disk
): Disk {
  const disk = signal ? {...base, signal} : base
  return cache ? cachedDisk(disk, cache) : disk
}
