/** What Feishu's open platform asks of every caller: its envelope, error codes and tenant token. */
@NullMarked
package io.recordsmcp.source.feishu;

import org.jspecify.annotations.NullMarked;
