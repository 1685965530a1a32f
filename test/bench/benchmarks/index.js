// Each benchmark builds its tree, and returns its contenders and its targets:
// `[ours, peer, how many times faster ours has to be]`. With no number, the
// ratio is only reported. `after` may return one more line to print.

export * from './configs.js'
export * from './down.js'
export * from './hosts.js'
export * from './ignore.js'
export * from './modules.js'
export * from './searches.js'
export * from './up.js'
export * from './tracker.js'
