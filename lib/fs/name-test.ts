/** The ways in which the name of a directory entry can match. */
export interface NameTest {
  /** Normalized paths inside a directory. */
  readonly names: ReadonlyArray<string>
  /** Suffixes of a name. */
  readonly extensions: ReadonlyArray<string>
  /** Patterns for a name, without the stateful flags `g` and `y`. */
  readonly patterns: ReadonlyArray<RegExp>
}

/** Whether a name matches one of the names, extensions or patterns. */
export function matchesName(test: NameTest, name: string): boolean {
  for (const extension of test.extensions) {
    if (name.endsWith(extension)) return true
  }

  for (const pattern of test.patterns) {
    if (pattern.test(name)) return true
  }

  return test.names.includes(name)
}
