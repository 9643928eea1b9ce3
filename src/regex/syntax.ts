/** Says whether a UTF-16 unit belongs to a set. As in .NET, a surrogate pair is two characters. */
export type CharacterTest = (code: number) => boolean;

/** Says whether something holds at a place between characters. */
export type PlaceTest = (text: string, position: number) => boolean;

export interface Repeat {
  kind: 'repeat';
  body: Syntax;
  min: number;
  max: number;
  lazy: boolean;
}

/** A parsed pattern. A `group` is a name, or a number in decimal. */
export type Syntax =
  /** `cost` is the extra steps that a test outside ASCII takes, where no answer is remembered. */
  | { kind: 'character'; test: CharacterTest; cost?: number }
  | { kind: 'anchor'; test: PlaceTest }
  | { kind: 'sequence'; items: Syntax[] }
  | { kind: 'alternation'; branches: Syntax[] }
  | { kind: 'capture'; group: string; body: Syntax }
  | { kind: 'atomic'; body: Syntax }
  | { kind: 'look'; behind: boolean; negated: boolean; body: Syntax }
  | { kind: 'backreference'; group: string; ignoreCase: boolean }
  | Repeat;

/** Each group's number, by name and by number. */
export type GroupNumbers = ReadonlyMap<string, number>;
