import {cachedDisk} from '../cache/cached-disk.js'
import type {Disk} from '../fs/disk.js'
import type {Plan} from './plan.js'

/** Wrap a disk with the signal and the cache of a plan. */
export function diskFor(
  {cache, signal}: Pick<Plan, 'cache' | 'signal'>,
  base: Disk
): Disk {
  const disk = signal ? {...base, signal} : base
  return cache ? cachedDisk(disk, cache) : disk
}
