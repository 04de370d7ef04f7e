#include "base/program.h"

int main(void)
{
  galvo_program_init();
  return 0;
}
