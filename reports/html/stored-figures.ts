import { messageOf } from '../../src/errors.js';
import type { Markup } from '../markup.js';
import { readFigures } from '../record/read.js';
import type { ScenarioRecord } from '../record/schema.js';
import { captioned, drawFigure } from './figure.js';

export interface Drawings {
  /** Each with its title and caption. */
  figures: Markup[];
  /** The plots again, as bare SVG images. */
  images: { title: string; svg: string }[];
  problems: string[];
}

/** A run's stored figures, each read and drawn once however many reports show it. */
export class StoredFigures {
  private readonly drawn = new Map<ScenarioRecord, Drawings>();

  constructor(private readonly dir: string) {}

  of(scenario: ScenarioRecord): Drawings {
    const drawings = this.drawn.get(scenario) ?? this.draw(scenario);
    this.drawn.set(scenario, drawings);
    return drawings;
  }

  /** One that is lost or malformed becomes a problem to state; it does not cost the report. */
  private draw(scenario: ScenarioRecord): Drawings {
    const { figures, images, problems }: Drawings = { figures: [], images: [], problems: [] };
    try {
      for (const figure of readFigures(this.dir, scenario)) {
        try {
          const body = drawFigure(figure);
          figures.push(captioned(figure, body));
          if (figure.kind === 'plot') images.push({ title: figure.title, svg: body.text });
        } catch (error) {
          problems.push(`The figure "${figure.title}" could not be drawn: ${messageOf(error)}`);
        }
      }
    } catch {
      problems.push(`The figures in ${scenario.figures} are missing or cannot be read.`);
    }
    return { figures, images, problems };
  }
}
