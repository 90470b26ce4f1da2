"""Every threshold that decides what a disturbance is and whether it is trusted. docs/detection.md lists them too."""

from slugcli.units import DAY

# What can be seen.
CLEAR = 6.0  # times the noise: a million readings of noise alone do not reach it
SMALLEST = 0.01  # m; sensors wander by this much with temperature alone
FAINT = 3.0  # times the noise: a few readings of noise alone stay within it
FEWEST = 5  # readings, to fix a size, a pace and a level and still show a misfit
ENOUGH = 10  # readings of a response, or times the noise for its size, to trust it

# How long things take, in seconds.
MOMENT = 2.5  # a slug goes in within it, so jolts that are this close are one disturbance
NOTED = 10.0  # a start that is read off a plot or a field book may be this far off
BRIEF = 40.0  # a knock has rung out by then
UNSEEN = 150.0  # between readings: a pump or a downpour could do its work in between, and look like a slug
SLOW_POUR = 600.0  # few pours or bails take longer
SLOWEST_POUR = 1800.0  # none does; rain and pumps do
MONITORING = 30 * DAY  # a logger that is left for longer was not put in for a slug test

# Shares of H0.
GONE = 0.04  # a response that has fallen to this has settled
SLIGHT = 0.1  # a slip that can be taken out; the least recovery that tells a test from a step
SHIFTED = 0.2  # a change of static level, or what is left of the test before, that puts K in doubt
HALF = 0.5  # the recovery that fixes K; the size below which a disturbance is minor beside a test
MOST = 0.6  # clearly over a half, which is as far as an oscillation that begins displaced can come back
CLOSE = 0.02  # a reading this near to a level or a curve is on it
MISFIT = 0.06  # a rough fit follows every kind of true response more closely
SPLASH = 6.0  # a slug's splash is up to about four times its H0

# One well has one pace.
PACE = 10.0  # a factor on the time lag; a skin or a draining pack changes it by less from test to test
ALIKE = 3.0  # the same for a small swing to count as one of the well's own
PERIOD = 1.15  # a factor on the period, which the water column fixes
QUICK = 1.5  # s, as a half time: knocks ring faster than this, and so do water columns of under 12 m
HELD = 2.0  # half times: a displacement that takes longer is no sudden one

# In metres.
LEAST = 0.03  # a response that is no larger may be the sensor settling, or the tail of something faster
TINY = 0.05  # few slugs are as small
MODEST = 0.1  # weather or the logger's own bulk can move the level this far
JOLT = 0.2  # and a knock this far
LARGE = 2.0  # few slugs are larger, and most pumps draw down more
AIR = 0.3  # the air's pressure varies by less, and a logger hangs deeper than this

# Times are often round, and so is a share of their span. Times this, such a share does not end exactly on a reading,
# where rounding would decide which side the reading falls on.
OFF_READING = 1.0001
