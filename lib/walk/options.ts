// The types of options that pass from a caller to the core as they are.

/** What a result has to be; `'both'` is a file or a directory. */
export type EntryType = 'both' | 'directory' | 'file'

/** The order of a downward search. */
export type Strategy = 'breadth' | 'depth'

/** Says whether a directory is the last one that an upward search visits. */
export type StopTest = (directory: string) => unknown
