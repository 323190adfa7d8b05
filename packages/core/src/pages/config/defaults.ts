const LOAD_BALANCERS = [
  ...['AWSALB', 'AWSALBCORS', 'AWSALBTG', 'AWSALBTGCORS', 'AWSALBAPP-*', 'AWSELB', 'AWSELBCORS'],
  ...['GCLB', 'GCILB', 'ARRAffinity', 'ARRAffinitySameSite', 'ApplicationGatewayAffinity*'],
  ...['BIGipServer*', 'INGRESSCOOKIE', '__cflb'],
];
const BOT_MANAGERS = [
  ...['__cf_bm', 'cf_clearance', '_cfuvid', '__cfruid', '__cfwaitingroom', 'aws-waf-token'],
  ...['_abck', 'ak_bmsc', 'bm_sz', 'bm_sv', 'bm_mi', 'datadome', '_px', '_px2', '_px3', '_pxvid'],
  ...['_pxhd', 'pxcts', 'incap_ses_*', 'visid_incap_*', 'nlbi_*'],
];
const ANALYTICS = [
  ...['_ga', '_ga_*', '_gid', '_gat', '_gat_*', '_gac_*', '_gcl_*', '__utm*', '__gads', '__gpi'],
  ...[
    '__eoi',
    '_dc_gtm_*',
    '_fbp',
    '_fbc',
    '_hj*',
    '_pk_*',
    '_clck',
    '_clsk',
    '_uetsid',
    '_uetvid',
  ],
  ...['_ttp', '_tt_enable_cookie', '_pin_unauth', '_scid', '_rdt_uuid', '_ym_*', 'li_fat_id'],
  ...[
    'ajs_anonymous_id',
    'ajs_user_id',
    'AMP_*',
    'amp_*',
    'mp_*_mixpanel',
    '_sp_id.*',
    '_sp_ses.*',
  ],
  ...['__hstc', '__hssc', '__hssrc', 'hubspotutk', '_mkto_trk', '__kla_id', 'intercom-*', '_dd_s'],
  ...['AMCV_*', 'AMCVS_*', 's_cc', 's_sq', 's_vi', 's_fid', '__stripe_mid', '__stripe_sid'],
];

const CAMPAIGN_PARAMETERS = [
  ...['utm_*', 'gclid', 'gclsrc', 'gbraid', 'wbraid', 'dclid', 'gad_source', 'gad_campaignid'],
  ...['srsltid', '_ga', '_gl', 'fbclid', 'igshid', 'msclkid', 'ttclid', 'twclid', 'li_fat_id'],
  ...['yclid', 'epik', 'rdt_cid', 'ScCid', 'irclickid', 'mc_cid', 'mc_eid', '_hsenc', '_hsmi'],
  ...['mkt_tok', '_kx', 's_kwcid', 'ef_id', 'mtm_*', 'pk_campaign', 'pk_kwd'],
];

/** Where middleware and proxies put the id of one request. */
export const REQUEST_ID_HEADERS: readonly string[] = [
  ...['x-request-id', 'request-id', 'x-correlation-id', 'correlation-id', 'x-trace-id'],
  ...['x-transaction-id', 'x-amzn-requestid'],
];
const CLIENT_ADDRESSES = [
  ...['x-forwarded-for', 'x-real-ip', 'x-client-ip', 'x-cluster-client-ip', 'true-client-ip'],
  ...['cf-connecting-ip', 'fastly-client-ip', 'fly-client-ip', 'x-envoy-external-address'],
  ...['forwarded', 'x-original-forwarded-for', 'x-vercel-forwarded-for', 'do-connecting-ip'],
  ...['cloudfront-viewer-address', 'x-azure-clientip', 'x-azure-socketip', 'x-appengine-user-ip'],
];
/** They tie one request to its trace, in headers and in `meta` tags. */
export const TRACE_NAMES: readonly string[] = [
  ...['traceparent', 'tracestate', 'traceresponse', 'baggage', 'sentry-trace', 'b3', 'x-b3-*'],
  ...['uber-trace-id', 'x-datadog-*', 'dd-trace-*', 'dd-root-span-id', 'newrelic'],
  ...['x-amzn-trace-id', 'x-cloud-trace-context'],
];
/** What proxies put on each request, with a new value each time. */
const PROXY_STAMPS = [
  ...['x-request-start', 'x-queue-start', 'cf-ray', 'x-amz-cf-id', 'x-varnish', 'x-timer'],
  ...['fastly-ff', 'fly-request-id', 'x-vercel-id', 'x-azure-ref', 'x-arr-log-id', 'rndr-id'],
  ...['x-railway-request-id', 'connect-time', 'total-route-time'],
];

/** What browsers and proxies send of their own accord. Any other header is there for the app. */
export const ORDINARY_HEADERS: readonly string[] = [
  ...[
    ':*',
    'host',
    'accept',
    'accept-*',
    'user-agent',
    'from',
    'origin',
    'sec-*',
    'dnt',
    'purpose',
  ],
  ...['cookie', 'authorization', 'cache-control', 'pragma', 'if-*', 'range', 'priority', 'te'],
  ...['connection', 'keep-alive', 'content-length', 'upgrade-insecure-requests', 'save-data'],
  ...['via', 'cdn-loop', 'x-scheme', 'x-forwarded-host', 'x-forwarded-port', 'x-forwarded-proto'],
  ...['x-forwarded-scheme', 'x-forwarded-server', 'x-forwarded-ssl', 'x-forwarded-prefix'],
  ...['cf-visitor', 'cf-ipcountry', 'cloudfront-*', 'fly-forwarded-*', 'fly-region', 'x-envoy-*'],
];

/** A server may read these to leave scripts out, so they are not simply ignored. */
export const CONSENT_COOKIES: readonly string[] = [
  ...['OptanonConsent', 'OptanonAlertBoxClosed', 'CookieConsent', 'cookieconsent_status'],
  ...['cookieyes-consent', 'cookielawinfo-*', 'euconsent-v2', 'addtl_consent', 'usprivacy'],
  ...['didomi_token', '_iub_cs-*', 'cmplz_*', 'axeptio_*', 'osano_consentmanager*', 'cc_cookie'],
  ...['notice_preferences', 'notice_gdpr_prefs', 'notice_behavior', 'FCCDCF', 'FCNEC'],
];

/** The default lists, to extend: `ignoreCookies: [...defaults.ignoreCookies, 'theme']`. */
export const defaults: {
  readonly ignoreCookies: readonly string[];
  readonly ignoreQuery: readonly string[];
  readonly ignoreHeaders: readonly string[];
} = Object.freeze({
  ignoreCookies: Object.freeze([...ANALYTICS, ...LOAD_BALANCERS, ...BOT_MANAGERS]),
  ignoreQuery: Object.freeze(CAMPAIGN_PARAMETERS),
  ignoreHeaders: Object.freeze([
    ...[...CLIENT_ADDRESSES, 'referer', 'referrer'],
    ...[...REQUEST_ID_HEADERS, ...TRACE_NAMES, ...PROXY_STAMPS],
  ]),
});

/** Holds the time of a visitor's last write. */
export const WROTE_COOKIE = 'ssr-cache-wrote';
