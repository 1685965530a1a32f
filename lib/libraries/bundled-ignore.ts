// For bundlers. It is apart from the parsers, which most searches do not need.

import library from 'ignore'

export const ignore = (): typeof library => library
