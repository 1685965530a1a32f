// For bundlers, which only see what is imported, and drop what is not used.

import * as yamlLibrary from 'js-yaml'
// Its main file is UMD, whose `require` calls bundlers cannot follow.
import * as jsoncLibrary from 'jsonc-parser/lib/esm/main.js'

export const jsonc = (): typeof jsoncLibrary => jsoncLibrary
export const yaml = (): typeof yamlLibrary => yamlLibrary
