import seedrandom from 'seedrandom';
import { fileWith } from '../files.js';
import { GLOBE } from './surfaces.js';

export const CARS = ['car0', 'car1', 'car2'];
export const CAMERA = { id: 'front', values: { kind: 'co', place: 'p7' } };

/** Whether the vehicles of a timeline's traces have a stream. */
export const hasCameras = (seed) => seed % 4 === 0;

/** Events that move nodes and link them, from a generator of their own. The map is a grid of 5 by 3 or so. */
export function movement(seed, nodeCount, isPhysical, hasTiers, surface) {
  const random = seedrandom(`movement ${seed}`);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];
  const node = () => String(below(nodeCount));
  const point = () => surface.point(below(5), below(3));
  const tier = (name) => (hasTiers ? { tier: name } : {});
  const movers = () =>
    pick([
      { nodes: [node()] },
      { fraction: 0.3 },
      { count: 3, ...tier('device') },
      { near: { ...point(), ...surface.radius(1) } },
    ]);
  const attach = () => ({
    within: surface.length(pick([0.8, 1.5, 3])),
    links: pick([1, 1, 2, 'all']),
    every: { ticks: pick([1, 3, 10]) },
    ...pick([{}, tier('gateway'), { fraction: 0.5 }, { highestDegree: 3 }]),
  });
  const trace = () => {
    const names = [...new Set([node(), pick(CARS), pick(CARS)])];
    const decimals = surface === GLOBE ? 6 : 2;
    const vehicle = (name) => {
      const { longitude, latitude, x = longitude, y = latitude } = point();
      return `<vehicle id="${name}" x="${x.toFixed(decimals)}" y="${y.toFixed(decimals)}"/>`;
    };
    const settings = `<!-- <configuration><fcd-output.geo value="${surface === GLOBE}"/></configuration> -->`;
    const listing = (step) => names.filter((name) => (step === 1 && name === names[1]) || random() < 0.8).map(vehicle);
    const steps = [0, 1, 2, 3, 4].map((step) => `<timestep time="${step / 100}">${listing(step).join('')}</timestep>`);
    return fileWith('trace.xml', `${settings}<fcd-export>${steps.join('\n')}</fcd-export>`);
  };
  const events = [
    () => ({ move: { ...movers(), to: point(), attach: attach() } }),
    () => ({ move: { ...movers(), to: point(), ticks: 1 + below(40), attach: attach() } }),
  ];
  const link = (first = below(nodeCount)) => [first, (first + 1 + below(nodeCount - 1)) % nodeCount];
  if (nodeCount > 1) events.push(() => ({ link: { links: [link(), link()] } }));
  const waypoints = () => ({ move: { ...movers(), speed: surface.length(pick([50, 400])), ms: 40, attach: attach() } });
  if (isPhysical && nodeCount > 1) events.push(waypoints, waypoints);
  const played = () => ({
    file: trace(),
    ...pick([{}, { format: 'sumo' }]),
    ...(hasCameras(seed) && { streams: [CAMERA] }),
  });
  if (isPhysical) events.push(() => ({ move: { ...played(), attach: attach() } }));
  // Some timelines stay as they are. Elsewhere, an event overlaps with what a step does.
  const chance = pick([0, 0.4, 0.8]);
  return (step) => {
    if (random() >= chance) return step;
    const added = Array.from({ length: 1 + below(2) }, () => ({ at: pick([0, below(6)]), ...pick(events)() }));
    return { together: [...(step.together ?? [step]), ...added] };
  };
}
