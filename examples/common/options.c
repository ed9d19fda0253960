#include "common/options.h"

#include <stdarg.h>
#include <string.h>

#include "common/numbers.h"

static bool complain(FILE* err, const char* format, ...) {
  if (!err) return false;
  va_list arguments;
  va_start(arguments, format);
  vfprintf(err, format, arguments);
  va_end(arguments);
  fputc('\n', err);
  return false;
}

/* Where choice number index starts; NULL past the last. */
static const char* choiceAt(const char* choices, int index) {
  for (; choices && index > 0; --index) {
    choices = strchr(choices, '|');
    if (choices) ++choices;
  }
  return choices;
}

static bool equals(const char* word, const char* start, size_t length) {
  return strlen(word) == length && strncmp(word, start, length) == 0;
}

static void printOption(FILE* out, const Option* option) {
  const char* value = option->flag ? "" : option->text ? "TEXT" : "NUMBER";
  fprintf(out, "  --%s %s\n        %s", option->name, option->choice ? option->choices : value,
          option->help);
  if (option->choice) {
    const char* chosen = choiceAt(option->choices, *option->choice);
    fprintf(out, " (default: %.*s)", (int)strcspn(chosen, "|"), chosen);
  } else if (option->text && *option->text) {
    fprintf(out, " (default: %s)", *option->text);
  } else if (option->real || option->integer) {
    const double number = option->real ? *option->real : *option->integer;
    if (number >= option->min && number <= option->max) fprintf(out, " (default: %g)", number);
  }
  fputc('\n', out);
}

static void printHelp(FILE* out, const char* program, const char* summary,
                      const Option* const* tables) {
  fprintf(out, "Usage: %s [options]\n%s\n\n", program, summary);
  for (; *tables; ++tables) {
    for (const Option* option = *tables; option->name; ++option) printOption(out, option);
  }
}

static const Option* findOption(const Option* const* tables, const char* name, size_t length) {
  for (; *tables; ++tables) {
    for (const Option* option = *tables; option->name; ++option) {
      if (equals(option->name, name, length)) return option;
    }
  }
  return NULL;
}

static bool setChoice(const Option* option, const char* value, FILE* err) {
  for (int index = 0; choiceAt(option->choices, index); ++index) {
    const char* choice = choiceAt(option->choices, index);
    if (equals(value, choice, strcspn(choice, "|"))) {
      *option->choice = index;
      return true;
    }
  }
  return complain(err, "--%s: '%s' is not one of %s", option->name, value, option->choices);
}

static bool setNumber(const Option* option, const char* value, FILE* err) {
  double number = 0;
  const char* fault = parseNumber(value, !option->real, &number);
  if (fault) return complain(err, "--%s: '%s' %s", option->name, value, fault);
  if (number < option->min || number > option->max) {
    return complain(err, "--%s: '%s' is not between %g and %g", option->name, value, option->min,
                    option->max);
  }
  if (option->real) {
    *option->real = number;
  } else {
    *option->integer = (int)number;
  }
  return true;
}

/* value is NULL if none was given. */
static bool setOption(const Option* option, const char* value, FILE* err) {
  if (option->flag) {
    if (value) return complain(err, "--%s takes no value", option->name);
    *option->flag = true;
    return true;
  }
  if (!value || !*value) return complain(err, "--%s needs a value", option->name);
  if (option->choice) return setChoice(option, value, err);
  if (!option->text) return setNumber(option, value, err);
  *option->text = value;
  return true;
}

static bool isOption(const char* word) { return strncmp(word, "--", 2) == 0; }

int parseOptions(const char* summary, const Option* const* tables, int argc, char** argv, FILE* out,
                 FILE* err) {
  for (int i = 1; i < argc; ++i) {
    if (strcmp(argv[i], "--help") != 0 && strcmp(argv[i], "-h") != 0) continue;
    if (out) printHelp(out, argv[0], summary, tables);
    return 0;
  }
  for (int i = 1; i < argc; ++i) {
    const char* word = argv[i];
    const size_t length = strcspn(word, "=");
    const Option* option = isOption(word) ? findOption(tables, word + 2, length - 2) : NULL;
    if (!option) {
      complain(err, "Unknown option '%.*s'; try --help", (int)length, word);
      return EXIT_BAD_OPTION;
    }
    const char* value = word[length] ? word + length + 1 : NULL;
    if (!value && !option->flag && i + 1 < argc && !isOption(argv[i + 1])) value = argv[++i];
    if (!setOption(option, value, err)) return EXIT_BAD_OPTION;
  }
  return OPTIONS_ACCEPTED;
}
