import { format } from './measure.js';

const [PANEL, LABEL, BAR, ROW] = [420, 125, 215, 20];

/** An SVG of bar charts in two columns, each scaled to its longest bar. */
export function chart(panels) {
  const height = 50 + panels[0].bars.length * ROW;
  const drawn = panels.map(({ title, bars }, panel) => {
    const most = Math.max(...bars.map(({ value }) => value));
    const rows = bars.map(({ name, value, marked }, row) => {
      const [y, width] = [36 + row * ROW, Math.max(1, Math.round((value / most) * BAR))];
      return (
        `<text x="${LABEL - 8}" y="${y + 12}" text-anchor="end">${name}</text>` +
        `<rect x="${LABEL}" y="${y}" width="${width}" height="15" fill="${marked ? '#4a5bdc' : '#b6bccb'}"/>` +
        `<text x="${LABEL + width + 6}" y="${y + 12}">${format(value)}</text>`
      );
    });
    const at = `${(panel % 2) * PANEL + 10} ${(panel >> 1) * height}`;
    const heading = `<text y="24" font-weight="bold">${title}: a second, more is better</text>`;
    return `<g transform="translate(${at})">${heading}\n${rows.join('\n')}</g>`;
  });
  const size = `width="${2 * PANEL + 20}" height="${Math.ceil(panels.length / 2) * height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#222">
<rect ${size} fill="#fff"/>\n${drawn.join('\n')}\n</svg>\n`;
}
