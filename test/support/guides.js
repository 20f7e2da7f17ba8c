import fs from 'node:fs';
import { ROOT } from './programs.js';

export const GUIDES = fs.readdirSync(`${ROOT}docs/guides`).map((name) => name.replace(/\.md$/, ''));

/** The code blocks of a guide. A block is a file if its first line is a comment with only a file's name. */
export function readGuide(name) {
  const text = fs.readFileSync(`${ROOT}docs/guides/${name}.md`, 'utf8');
  const blocks = Array.from(text.matchAll(/^```(\w*)\n([^]*?)^```/gm), ([, language, code]) => ({
    language,
    code,
    file: code.match(/^(?:\/\/|<!--) ([\w.-]+\.\w+)(?: -->)?\n/)?.[1],
  }));
  return {
    blocks,
    files: blocks.filter(({ file }) => file),
    written: (language) =>
      blocks.filter((block) => block.language === language).map(({ code }) => code),
  };
}
