jest.mock('node:fs', () => require('memfs').fs)
require('./on-memfs.cjs')(require('vfile-seek'), require('memfs').vol)
