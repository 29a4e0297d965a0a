// `ilt-bench`: what a scenario file needs.
export * from './scenario/index.js';
