/** One line for each thing that a user's command line can rely on: an argument, a flag, a choice or a default. */
export function commandSurface(program) {
  const facts = (subject, { argChoices = [], defaultValue }) => [
    ...argChoices.map((choice) => `${subject} takes ${choice}`),
    ...(defaultValue === undefined ? [] : [`${subject} defaults to ${JSON.stringify(defaultValue)}`]),
  ];
  return program.commands.flatMap((command) => {
    const name = command.name();
    const args = command.registeredArguments.flatMap((argument, i) => {
      const subject = `${name} argument ${i + 1}`;
      const traits = [!argument.required && 'is optional', argument.variadic && 'repeats'].filter(Boolean);
      return [subject, ...traits.map((trait) => `${subject} ${trait}`), ...facts(subject, argument)];
    });
    const flags = command.options.flatMap((option) =>
      [option.short, option.long].filter(Boolean).flatMap((flag) => {
        const subject = `${name} ${flag}`;
        const form = `${subject}${option.isBoolean() || option.negate ? '' : ' VALUE'}`;
        return [form, ...(option.mandatory ? [] : [`${subject} is optional`]), ...facts(subject, option)];
      }),
    );
    return [name, ...args, ...flags];
  });
}
