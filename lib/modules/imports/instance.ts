import type {Snapshot} from './snapshots.js'

export interface Instance {
  readonly file: Snapshot
  /** The number in its URL, or 0 for the plain URL. */
  readonly version: number
  /** The number of the load that created it. */
  readonly createdBy: number
  readonly imports: Set<Instance>
  /** The paths that it tried to import, and that did not exist. */
  readonly missing: Set<string>
  /** The paths that it imported through a symlink, with their real paths. */
  readonly links: Map<string, string>
  /** The fields of `package.json` files that decided its imports. */
  readonly manifests: Array<Snapshot>
  /** `'failed'`: Node.js has cached an error for it. */
  state: 'changed' | 'current' | 'failed'
  /** The value of `lastVersion` when its file was last compared with the disk. */
  checkedAt: number
}
