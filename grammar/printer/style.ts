// The options of Prettier's that the layout heeds, and their standard values.

export interface Style {
  readonly printWidth: number;
  readonly tabWidth: number;
  readonly useTabs?: boolean;
}

export const STYLE: Style = { printWidth: 120, tabWidth: 2 };
