// Loaded before a test file. It tells `run.js` which test is running.

import fs from 'node:fs'
import {test} from 'uvu'

// Some tests replace the functions of `node:fs`.
const {writeFileSync} = fs
const file = process.env.TEST_PROGRESS_FILE

test.before.each((context) => writeFileSync(file, context.__test__))
test.after(() => writeFileSync(file, '(the end of the process)'))
