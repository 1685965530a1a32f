/**
 * The type of a file system entry, as `fs.Dirent` and `fs.lstat` report it.
 * A symlink is neither a file nor a directory.
 */
export interface Entry {
  /** Whether it is a regular file. */
  isFile(): boolean
  /** Whether it is a directory. */
  isDirectory(): boolean
  /** Whether it is a symlink. */
  isSymbolicLink(): boolean
}

/** The same as a string. `other` is a pipe, a socket or a device. */
export type FileType = 'directory' | 'file' | 'link' | 'other'

export function typeOf(entry: Entry): FileType {
  if (entry.isFile()) return 'file'
  if (entry.isDirectory()) return 'directory'
  return entry.isSymbolicLink() ? 'link' : 'other'
}

export function toEntry(type: FileType): Entry {
  return {
    isDirectory: () => type === 'directory',
    isFile: () => type === 'file',
    isSymbolicLink: () => type === 'link'
  }
}
