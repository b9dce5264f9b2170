import { expect, test } from 'vitest';
import { AWAITED } from '../../../runtime/mail/envelope.js';
import { PagePool } from '../../../runtime/mail/page.js';
import { Schedule } from '../../../runtime/mail/schedule.js';

test('mail is awaited in a tick whose earlier mail a failure has caught', () => {
  const [crashed, living] = [1, 2];
  const schedule = new Schedule(new PagePool(), (receiver) => receiver === crashed);
  const send = (receiver, now) => schedule.pageFor(50, 0, AWAITED, now).add(receiver, 0, 0, new Int32Array(0), 0, 0);
  send(crashed, 1);
  schedule.noteFailure(2);
  expect(schedule.lastTickOf(AWAITED)).toBe(-1);
  send(living, 3);
  schedule.noteFailure(4);
  expect(schedule.lastTickOf(AWAITED)).toBe(50);
});

test('ticks with the same low bits keep their own mail, also when the first has been taken', () => {
  const schedule = new Schedule(new PagePool(), () => false);
  const send = (tick, receiver) => schedule.pageFor(tick, 0, AWAITED, 0).add(receiver, 0, 0, new Int32Array(0), 0, 0);
  const takeNext = () => {
    const [tick, pages] = [schedule.earliest(), []];
    schedule.take(tick, pages);
    return [tick, ...pages.flatMap((page) => [...page.columns().receivers])];
  };
  const [first, second, third] = [5, 5 + 2 ** 20, 5 + 2 ** 40];
  send(first, 1);
  send(third, 2);
  expect(takeNext()).toEqual([first, 1]);
  send(third, 3);
  send(second, 4);
  expect([takeNext(), takeNext()]).toEqual([
    [second, 4],
    [third, 2, 3],
  ]);
  expect(schedule.earliest()).toBe(Infinity);
});
