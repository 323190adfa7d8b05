// React picks its build from NODE_ENV when it is first loaded.
process.env.NODE_ENV = globalThis.REACT_BUILD;
