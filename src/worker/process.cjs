// Stands in for the "process" package, which the stream library under fetch-sparql-endpoint and n3 asks for. That
// package keeps one queue behind a timer: a request that ends first loses the timer, and every later stream hangs.
module.exports = globalThis.process;
