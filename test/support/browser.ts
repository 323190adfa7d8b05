import { chromium } from 'playwright-core';
import { findProgram } from './programs';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Playwright turns the back/forward cache off, which a visitor's browser has on. */
export function launchChromium({ backForwardCache = false } = {}) {
  const ignoreDefaultArgs = backForwardCache ? ['--disable-back-forward-cache'] : [];
  return chromium.launch({
    executablePath: findProgram('chromium'),
    args: FLAGS,
    ignoreDefaultArgs,
  });
}

/**
 * Keeps one Chromium for the enclosing `describeWith('chromium')`. The function that it returns
 * opens a tab with cookies of its own; `problems` collects that tab's warnings and errors.
 */
export function useChromium(launchOptions = {}) {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium(launchOptions);
  }, 120_000);
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
  afterAll(() => browser?.close());

  return async function openTab(options = {}) {
    const page = await (await browser.newContext(options)).newPage();
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => {
      if (['warning', 'error'].includes(message.type())) problems.push(message.text());
    });
    return { page, problems };
  };
}

/** Waits until React has taken over each element that `selector` finds. */
export function hydrated(page, selector) {
  return page.waitForFunction((query) => {
    const elements = [...document.querySelectorAll(query)];
    const isReacts = (element) =>
      Object.keys(element).some((key) => key.startsWith('__reactProps'));
    return elements.length > 0 && elements.every(isReacts);
  }, selector);
}
