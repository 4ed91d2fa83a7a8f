// Debian has no type declarations for D3.
declare const d3: any;
type D3Selection = any;
type D3Scale = any;
