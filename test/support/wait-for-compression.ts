// A hit is sent plain if its compressed copy is late. On a busy machine any copy may be, so tests
// wait for as long as it takes. The test of that limit mocks this module itself.
jest.mock('../../packages/core/src/pages/limits', () => ({
  ...jest.requireActual('../../packages/core/src/pages/limits'),
  MAX_COMPRESSION_WAIT_MS: 20_000,
}));
