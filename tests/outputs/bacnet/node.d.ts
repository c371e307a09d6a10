// The little that client.js uses. The lint installs nothing from npm, and Debian has no types for Node.js.
declare module "@bacnet-js/client";
declare module "readline";
declare const process: {argv: string[], stdin: unknown, exit(code: number): never};
declare const console: {log(text: string): void};
declare const Buffer: {from(text: string, encoding: string): Uint8Array};
