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
