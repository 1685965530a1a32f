// Each benchmark tasks its tree, and returns its contenders and its targets:
// `[ours, peer, how many times faster ours has to be]`. With no number, the
// ratio is only reported.

export * from './configs.js'
export * from './down.js'
export * from './up.js'
