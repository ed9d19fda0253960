#include "common/numbers.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 100 };
static const char digits[] = "0123456789", blanks[] = " \t";
static const char not_a_number[] = "is not a number";
static const char out_of_range[] = "is too large or too small to represent";

static int readSign(const char** text) {
  static const char typeset_minus[] = "\xE2\x88\x92";
  if (strncmp(*text, typeset_minus, strlen(typeset_minus)) == 0) {
    *text += strlen(typeset_minus);
    return -1;
  }
  if (**text != '+' && **text != '-') return 1;
  return *(*text)++ == '-' ? -1 : 1;
}

static bool readExponent(const char** text, int* exponent) {
  *exponent = 0;
  if (!**text || !strchr("eEdD", **text)) return true;
  ++*text;
  const int sign = readSign(text);
  if (!strspn(*text, digits)) return false;
  for (; **text >= '0' && **text <= '9'; ++*text) {
    if (*exponent < 10000) *exponent = 10 * *exponent + (**text - '0');
  }
  *exponent *= sign;
  return true;
}

static const char* readDecimal(const char** text, bool whole, double* value) {
  *text += strspn(*text, blanks);
  const int sign = readSign(text);
  const char* head = *text;
  const size_t before = strspn(head, digits);
  const char mark = head[before];
  const char* tail = head + before + (mark == '.' || mark == ',');
  const size_t after = strspn(tail, digits);
  *text = tail + after;
  int exponent;
  if (before + after == 0 || !readExponent(text, &exponent)) return not_a_number;
  if (before + after > MAX_DIGITS) return "has too many digits";
  if ((mark == ',' || whole) && after == 3 && before >= 1 && before <= 3 && *head != '0') {
    return "is ambiguous: leave out thousands separators, or write a different number of decimals";
  }
  *text += strspn(*text, blanks);

  /* Without a decimal mark, strtod does not depend on the locale. */
  char plain[MAX_DIGITS + 16];
  snprintf(plain, sizeof plain, "%.*s%.*se%d", (int)before, head, (int)after, tail,
           exponent - (int)after);
  errno = 0;
  *value = sign * strtod(plain, NULL);
  return errno == ERANGE ? out_of_range : NULL;
}

const char* parseNumber(const char* text, bool whole, double* value) {
  double numerator = 0, denominator = 1;
  const char* fault = readDecimal(&text, whole, &numerator);
  if (!fault && *text == '/') {
    ++text;
    fault = readDecimal(&text, true, &denominator);
  }
  if (fault) return fault;
  if (*text) return not_a_number;
  if (denominator == 0) return "divides by zero";
  const double quotient = numerator / denominator;
  if (numerator != 0 && !isnormal(quotient)) return out_of_range;
  if (whole && quotient != floor(quotient)) return "is not a whole number";
  *value = quotient;
  return NULL;
}
