// The types of options that pass from the user to a walk unchanged.

/** The type that a result must have. `'both'` is a file or a directory. */
export type EntryType = 'both' | 'directory' | 'file'

/** The order of a downward search: breadth-first or depth-first. */
export type Strategy = 'breadth' | 'depth'

/** Return a truthy value to make `directory` the last one that is searched. */
export type StopTest = (directory: string) => unknown
