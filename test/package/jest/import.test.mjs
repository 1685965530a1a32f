import {jest} from '@jest/globals'
import memfs from 'memfs'
import onMemfs from './on-memfs.cjs'

jest.unstable_mockModule('node:fs', () => ({default: memfs.fs}))
onMemfs(await import('vfile-seek'), memfs.vol, ['.cjs', '.js', '.mjs'])
