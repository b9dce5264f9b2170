import type { z } from 'zod';
import { quote, suggest } from './input-error.js';
import type { KeyPath, Place } from './place.js';

const TYPE_NAMES: Record<string, string> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
};

function requirement(issue: z.core.$ZodIssue): string | undefined {
  if (issue.code === 'invalid_type') return `be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return `be one of ${issue.values.join(', ')}`;
  if (issue.code !== 'too_small' && issue.code !== 'too_big') return undefined;
  const bound =
    issue.code === 'too_small'
      ? `${issue.inclusive === false ? 'more than' : 'at least'} ${issue.minimum}`
      : `${issue.inclusive === false ? 'less than' : 'at most'} ${issue.maximum}`;
  if (issue.origin === 'string') return `have ${bound} character(s)`;
  return issue.origin === 'array' ? `have ${bound} item(s)` : `be ${bound}`;
}

/** Of the ways to read a value, the one that got furthest is the one that was meant. */
function likeliest(issues: readonly z.core.$ZodIssue[], above: KeyPath): [z.core.$ZodIssue, KeyPath] {
  // A misspelt key often causes the other faults.
  const issue = issues.find(({ code }): boolean => code === 'unrecognized_keys') ?? issues[0];
  const path = [...above, ...(issue.path as KeyPath)];
  if (issue.code !== 'invalid_union') return [issue, path];
  const isOfOtherKind = ({ code, path }: z.core.$ZodIssue): boolean =>
    path.length === 0 && ['invalid_type', 'invalid_value', 'invalid_union'].includes(code);
  const meant = issue.errors.find((branch): boolean => !branch.some(isOfOtherKind));
  return meant ? likeliest(meant, path) : [issue, path];
}

/** Checks a value against a schema and fills in the defaults, or fails at the place of the first fault. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, place: Place): z.output<Schema> {
  const result = schema.safeParse(value, {
    reportInput: true,
    // The known keys are only at hand here, so the suggestion travels in the message.
    error: (issue): string | undefined =>
      issue.code === 'unrecognized_keys'
        ? suggest(issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape))
        : undefined,
  });
  if (result.success) return result.data;
  const [issue, path] = likeliest(result.error.issues, []);
  const at = place.at(...path);
  if (issue.code === 'unrecognized_keys') {
    return at.at(issue.keys[0]).fail(`unknown key ${quote(at.at(issue.keys[0]).key)}.${issue.message}`);
  }
  const subject = at.key ? quote(at.key) : 'the content';
  const must = requirement(issue);
  if (!must) return at.fail(`${subject} ${issue.message}`);
  return at.fail(
    issue.input === undefined ? `${subject} is missing` : `${subject} must ${must}, not ${quote(issue.input)}`,
  );
}
