// The entry points that are CommonJS too. It is compiled, and never run.

import ancesdir, {closesdir} from 'vfile-seek/ancesdir'
import {findUpStop, findUpSync} from 'vfile-seek/string'
import type {Options} from 'vfile-seek/string'

const options: Omit<Options, 'stopAt'> = {cwd: ancesdir()}

export const found: string | undefined = findUpSync(() => findUpStop, {
  ...options,
  stopAt: closesdir()
})
