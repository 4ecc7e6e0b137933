// Declares the commands and their flags to yargs, which parses them, lays out their help and completes them.
import type { Argv, Options } from 'yargs';
import yargs from 'yargs/yargs';
import { InputError } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import { flagOf } from '../system/config.js';
import { Arguments, flagsOf, nameOf, type Command, type Flag, type Flags } from './command.js';
import { respell } from './spelling.js';
import { stdout } from './terminal.js';

type Purpose = 'parse' | 'help' | 'complete';

const USAGE = 'Usage: $0 <command> [options]\n\nPagewalk is a cycle-level emulator of virtual memory.';

/** Values stay text, since each option has its own parser, and in a sweep even a switch takes a list. */
function declaration(key: string, flag: Flag, purpose: Purpose, last = ''): [name: string, options: Options] {
  const { value, short: alias, help, choices, group = 'Options' } = flag;
  const name = flagOf(key);
  if (purpose === 'parse') return [name, { type: 'string', nargs: 1, hidden: true }];
  // Until a dash is typed, offer no flags, so that the shell offers files.
  if (purpose === 'complete') return [name, { describe: help, choices, hidden: !last.startsWith('-') }];
  const describe = flag.default === undefined ? help : `${help} [${flag.default}]`;
  return [value ? `${name} ${value}` : name, { alias, describe, group: `${group}:` }];
}

export function parserOf(commands: readonly Command[], words: readonly string[], purpose: Purpose): Argv {
  const parser = yargs(words)
    .scriptName('pagewalk')
    .detectLocale(false)
    .help(false)
    .version(false)
    .exitProcess(false)
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
      'populate--': true,
      'short-option-groups': false,
    });
  if (purpose === 'help') parser.usage(USAGE).wrap(stdout.screen.width);
  for (const command of commands) {
    const { usage, summary, notes = '' } = command;
    parser.command(nameOf(command), summary, (inner) => {
      // yargs lays out the help on every run. That takes time, unless it is empty and the options are hidden.
      if (purpose === 'parse') inner.usage('').wrap(null);
      if (purpose === 'help') inner.usage(`Usage: $0 ${usage}\n\n${summary}. ${notes}`);
      for (const [key, flag] of Object.entries(flagsOf(command))) {
        // Declaring a hundred flags takes longer than a short run does.
        if (purpose === 'parse' && !words.some((word) => word.includes(`-${flagOf(key)}`))) continue;
        inner.option(...declaration(key, flag, purpose, words.at(-1)));
      }
    });
  }
  return parser;
}

/** What yargs refuses, in the words of Pagewalk's other errors. */
function refusal(message: string, words: readonly string[], flags: Flags): InputError {
  const [, cause, name] = /^(Unknown|Not enough) argument[^:]*: ([^,]*)/.exec(message) ?? [];
  if (!cause) return new InputError(message);
  const key = Object.keys(flags).find((each) => flagOf(each) === name);
  if (key) return new InputError(`--${name} needs a value: --${name} ${flags[key].value}`);
  const dashes = words.some((word) => word.split('=')[0] === `-${name}`) ? '-' : '--';
  return new InputError(
    `unknown option ${dashes}${name}${didYouMean(name, Object.keys(flags).map(flagOf), '--')}`,
  );
}

/** Reads the words after a command's name. */
export function parseArguments(command: Command, typed: readonly string[]): Arguments {
  const flags = flagsOf(command);
  const words = [nameOf(command), ...respell(typed, flags)];
  const parser = parserOf([command], words, 'parse')
    .strictOptions()
    .fail((message) => {
      throw refusal(message, words, flags);
    });
  return new Arguments(command, parser.parseSync());
}
