// Draws over the scene what must stand out by its shape, and not by its colour alone.

import { printable } from '../../../../metrics/support/text.js';
import { NODE_STATES } from '../../protocol.js';
import { type Colour, css } from './colours.js';
import { type Camera, type Point, toPixels } from './projection.js';
import { type Picture, radiusFor, sizeOf } from './scene.js';

/** With more nodes in view, only those that matter are named. */
const MOST_NAMED = 150;
const MOST_NAME_CHARACTERS = 24;
const LINE_PIXELS = 13;

type Span = [left: number, right: number, middle: number];

export interface Pointed {
  selection: readonly number[];
  hovered: number | undefined;
  /** On the sheet. */
  outline: Point[] | undefined;
  destination: Point | undefined;
  /** Whether the query's messages have all arrived. */
  isAnswered: boolean;
}

export type Shape = (pen: CanvasRenderingContext2D, x: number, y: number, radius: number) => void;

export const SHAPES = {
  ring(pen, x, y, radius): void {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  },
  cross(pen, x, y, radius): void {
    for (const side of [-radius, radius]) {
      pen.moveTo(x - side, y - radius);
      pen.lineTo(x + side, y + radius);
    }
  },
  square(pen, x, y, radius): void {
    pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  },
  diamond(pen, x, y, radius): void {
    pen.moveTo(x, y - 1.3 * radius);
    for (const [right, down] of [
      [1, 0],
      [0, 1],
      [-1, 0],
    ])
      pen.lineTo(x + 1.3 * radius * right, y + 1.3 * radius * down);
    pen.lineTo(x, y - 1.3 * radius);
  },
} satisfies Record<string, Shape>;

export class Marks {
  private readonly radius: number;

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly picture: Picture,
    private readonly camera: Camera,
  ) {
    this.radius = radiusFor(picture.map, camera);
  }

  draw({ selection, hovered, outline, destination, isAnswered }: Pointed): void {
    const { pen, camera } = this;
    const { map, palette, answer, parents } = this.picture;
    const inView = [...map.states.keys()].filter((node): boolean => this.isInView(node));
    const inState = (state: number): number[] => inView.filter((node): boolean => map.states[node] === state);
    const roots = inView.filter((node) => parents?.[node] === -1 && map.states[node] === NODE_STATES.live);
    this.drawCutLinks();
    if (outline) {
      pen.beginPath();
      for (const point of outline) pen.lineTo(...toPixels(camera, ...point));
      pen.closePath();
      pen.fillStyle = css(palette.accent, 0.07);
      pen.fill();
      this.stroke(palette.accent, 1.5);
    }
    this.mark(inState(NODE_STATES.cutOff), SHAPES.ring, palette.alarm, 0, 1.2);
    this.mark(inState(NODE_STATES.failed), SHAPES.cross, palette.alarm, 1.5, 2.2);
    this.mark(roots, SHAPES.diamond, palette.ink, 4, 1.6);
    if (answer && isAnswered) {
      this.mark(
        answer.found.map(({ host }) => host),
        SHAPES.ring,
        palette.useful,
        2.5,
        Math.min(2, this.radius),
      );
      this.mark(
        answer.missed.map(({ host }) => host),
        SHAPES.square,
        palette.alarm,
        3,
        Math.min(2, this.radius),
      );
    }
    this.mark(selection, SHAPES.ring, palette.accent, selection.length > 1 ? 2 : 6, selection.length > 1 ? 1.2 : 2.5);
    if (destination) {
      pen.beginPath();
      SHAPES.cross(pen, ...toPixels(camera, ...destination), 6);
      this.stroke(palette.accent, 2);
    }
    const few = (nodes: number[]): number[] => (nodes.length <= MOST_NAMED ? nodes : []);
    const large = inView.filter((node): boolean => sizeOf(map, node) > 1);
    const first = [hovered ?? [], answer?.asker ?? [], selection.length === 1 ? selection : []].flat();
    this.name(new Set([...first, ...few(roots), ...few(large)]), few(inView));
  }

  private pixelOf(node: number): Point {
    const { points } = this.picture;
    return toPixels(this.camera, points[2 * node], points[2 * node + 1]);
  }

  private isInView(node: number): boolean {
    const [x, y] = this.pixelOf(node);
    const isThere = this.picture.map.states[node] !== NODE_STATES.absent;
    return isThere && x >= 0 && y >= 0 && x <= this.camera.width && y <= this.camera.height;
  }

  private stroke(colour: Colour, width: number): void {
    this.pen.strokeStyle = css(colour);
    this.pen.lineWidth = width;
    this.pen.stroke();
  }

  /** One path of thousands of shapes takes far longer to stroke than as many paths. */
  private mark(nodes: readonly number[], shape: Shape, colour: Colour, margin: number, width: number): void {
    const { pen } = this;
    pen.strokeStyle = css(colour);
    pen.lineWidth = width;
    for (const node of new Set(nodes)) {
      if (!this.isInView(node)) continue;
      pen.beginPath();
      shape(pen, ...this.pixelOf(node), this.radius * sizeOf(this.picture.map, node) + margin);
      pen.stroke();
    }
  }

  private drawCutLinks(): void {
    const { pen } = this;
    const { cutLinks } = this.picture.map;
    pen.setLineDash([5, 4]);
    for (let at = 0; at < cutLinks.length; at += 2) {
      pen.beginPath();
      pen.moveTo(...this.pixelOf(cutLinks[at]));
      pen.lineTo(...this.pixelOf(cutLinks[at + 1]));
      this.stroke(this.picture.palette.alarm, 1.6);
    }
    pen.setLineDash([]);
  }

  /** A name that would cover an earlier one is left out. So is one of the `others` that would cover any of their dots. */
  private name(important: ReadonlySet<number>, others: readonly number[]): void {
    const { pen } = this;
    const { map, palette, answer } = this.picture;
    const taken: Span[] = [];
    const dots = others.map((node): Span => {
      const [x, y] = this.pixelOf(node);
      return [x - this.radius, x + this.radius, y];
    });
    Object.assign(pen, { font: '11px system-ui, sans-serif', textBaseline: 'middle', lineJoin: 'round', lineWidth: 3 });
    Object.assign(pen, { strokeStyle: css(palette.paper, 0.9), fillStyle: css(palette.ink) });
    for (const node of [...new Set([...important, ...others])].filter((one): boolean => this.isInView(one))) {
      const whole = [...printable(map.labels[node] ?? map.names[node])];
      const name =
        whole.length > MOST_NAME_CHARACTERS ? `${whole.slice(0, MOST_NAME_CHARACTERS).join('')}…` : whole.join('');
      const text = node === answer?.asker ? `${name} asks` : name;
      const [x, y] = this.pixelOf(node);
      const left = x + this.radius * sizeOf(map, node) + 7;
      const right = left + pen.measureText(text).width;
      const covers = (other: Span): boolean =>
        other[0] < right && left < other[1] && Math.abs(other[2] - y) < LINE_PIXELS;
      if (taken.some(covers) || (!important.has(node) && dots.some(covers))) continue;
      taken.push([left, right, y]);
      pen.strokeText(text, left, y);
      pen.fillText(text, left, y);
    }
  }
}
