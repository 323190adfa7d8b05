import type { Color, Kind, Product } from './product';

interface Palette {
  wall: string;
  table: string;
  body: string;
  shade: string;
}

const PALETTES: Record<Color, Palette> = {
  clay: { wall: '#f6e6dc', table: '#ebd2c2', body: '#c8694a', shade: '#a34f35' },
  moss: { wall: '#e7ecdf', table: '#d3dcc6', body: '#738a62', shade: '#566b48' },
  ocean: { wall: '#e1eaf0', table: '#c9d8e3', body: '#44708f', shade: '#2f546e' },
  honey: { wall: '#faf0d7', table: '#f0dfb4', body: '#dca23c', shade: '#b57f22' },
};

/** Drawn on 200 by 200, standing on y = 160. The classes are defined in `drawProduct`. */
const SHAPES: Record<Kind, string> = {
  mug: `<path class="handle" d="M122 100c32-6 32 42 0 38"/>
    <path class="body" d="M62 84h64v60q0 16-16 16H78q-16 0-16-16z"/>
    <path class="cream" d="M62 84h64v14H62z"/>
    <path class="thin" opacity=".4" d="M84 72c-8-10 8-14 0-26M104 72c-8-10 8-14 0-26"/>`,
  vase: `<path class="thin" d="M100 80q-2-26-18-44M100 80q4-22 20-34"/>
    <circle class="shade" cx="81" cy="34" r="6"/><circle class="body" cx="122" cy="44" r="6"/>
    <path class="body" d="M88 72h24c-6 24 24 30 24 56q0 22-20 32H84q-20-10-20-32c0-26 30-32 24-56z"/>
    <path class="cream" d="M64.5 122h71v9h-71z"/>`,
  lamp: `<path class="wood" d="M97 92h6v26h-6z"/><path class="cream" d="M76 38h48l18 58H58z"/>
    <path class="shade" d="M59 92h82l1 4H58z"/>
    <path class="body" d="M84 160a27 27 0 1 1 32 0z"/>`,
  teapot: `<path class="handle" d="M134 106c32-10 32 38 0 36"/>
    <path class="shade" d="M68 144C46 138 50 112 34 100h12c12 6 12 18 24 18z"/>
    <circle class="wood" cx="100" cy="77" r="7"/><path class="cream" d="M78 94q22-24 44 0z"/>
    <path class="body" d="M78 93h44c24 14 26 52 2 67H76c-24-15-22-53 2-67z"/>`,
  planter: `<path fill="#4f7452" d="M100 112C82 84 88 52 102 34c14 22 14 52-2 78z"/>
    <path fill="#6f9470" d="M97 112C70 104 56 82 56 60c24 8 40 28 41 52zM103 112c2-22 18-40 42-46-2 22-16 40-42 46z"/>
    <path class="body" d="M72 116h56l-8 44H80z"/><rect class="shade" x="67" y="106" width="66" height="14" rx="3"/>`,
  bowl: `<circle fill="#e9b44c" cx="82" cy="102" r="17"/><circle fill="#df8449" cx="114" cy="99" r="19"/>
    <path class="shade" d="M82 150h36v10H82z"/><path class="body" d="M44 106h112c-2 30-24 48-56 48s-54-18-56-48z"/>
    <path class="cream" d="M44 106h112l-1 7H45z"/>`,
  clock: `<path class="leg" d="M78 140l-8 17M122 140l8 17"/><circle class="body" cx="100" cy="102" r="48"/>
    <circle class="cream" cx="100" cy="102" r="39"/>
    <path class="thin" d="M100 68v4M100 132v4M66 102h4M130 102h4M84 90l16 12 22-18"/>
    <circle class="shade" cx="100" cy="102" r="4"/>`,
  carafe: `<rect class="wood" x="80" y="34" width="16" height="18" rx="3"/>
    <path class="body" d="M77 48h22v26c0 14 18 18 18 38v38q0 10-10 10H69q-10 0-10-10v-38c0-20 18-24 18-38z"/>
    <path class="cream" d="M59 116h58v22H59z"/><path class="shade" d="M124 126h28l-4 34h-20z"/>`,
  stool: `<path class="leg" d="M80 80l-13 77M120 80l13 77M100 80v72M73 126h54"/>
    <rect class="shade" x="62" y="72" width="76" height="12" rx="5"/>
    <rect class="body" x="58" y="58" width="84" height="20" rx="10"/>`,
  candle: `<circle class="cream" opacity=".6" cx="100" cy="66" r="26"/>
    <path fill="#eda03b" d="M100 48c14 18 9 30 0 30s-14-12 0-30z"/><path class="thin" d="M100 76v12"/>
    <rect class="cream" x="78" y="86" width="44" height="30" rx="4"/>
    <path class="body" d="M68 104h64v44q0 12-12 12H80q-12 0-12-12z"/><path class="shade" d="M68 104h64v7H68z"/>`,
  pendant: `<path class="cream" opacity=".5" d="M62 108h76l26 52H36z"/><path class="thin" d="M100 0v54"/>
    <circle class="cream" cx="100" cy="108" r="13"/><rect class="wood" x="92" y="48" width="16" height="20" rx="3"/>
    <path class="body" d="M50 108c2-28 24-44 50-44s48 16 50 44z"/>`,
  pitcher: `<path class="handle" d="M118 80c38-6 36 48 6 52"/>
    <path class="body" d="M58 58h62c-6 30 10 48 10 80q0 22-16 22H80q-16 0-16-22c0-28 16-56-6-80z"/>
    <path class="cream" d="M64 136h66q1 24-16 24H80q-17 0-16-24z"/>`,
};

export function productImageUrl({ id }: Product): string {
  return `/images/${id}.svg`;
}

/** The product's picture, as an SVG file. */
export function drawProduct({ kind, color }: Product): string {
  const { wall, table, body, shade } = PALETTES[color];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 200">
  <style>
    .body { fill: ${body} } .shade { fill: ${shade} } .cream { fill: #fffaf0 } .wood { fill: #b98d5f }
    .handle, .thin, .leg { fill: none; stroke: ${shade}; stroke-linecap: round; stroke-linejoin: round }
    .handle { stroke-width: 8 } .thin { stroke-width: 2.5 } .leg { stroke: #b98d5f; stroke-width: 7 }
  </style>
  <path fill="${wall}" d="M0 0h200v200H0z"/><path fill="${table}" d="M0 146h200v54H0z"/>
  <ellipse fill="${shade}" opacity=".15" cx="102" cy="160" rx="52" ry="6"/>
  ${SHAPES[kind]}
</svg>`;
}
