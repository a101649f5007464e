import * as z from 'zod';
import { isSynapseId } from '../../synapse/limits';
import { CONCRETE, type Activity, type ActivityContent } from '../../synapse/protocol';
import { created, offsetPage, optional, wholeNumber, type Call, type Route } from '../api';
import type { Hub } from '../hub';
import { refuse } from '../refusal';
import { ENTITY_PATHS, entityIn, entityNumber } from './entity-row';

const wasExecuted = optional(z.boolean());
const ACTIVITY = z.object({
  name: optional(z.string()),
  description: optional(z.string()),
  used: optional(
    z.array(
      z.discriminatedUnion('concreteType', [
        z.object({
          concreteType: z.literal(CONCRETE.usedEntity),
          wasExecuted,
          reference: z.object({
            targetId: z.string().refine(isSynapseId, 'expected an id such as syn123'),
            targetVersionNumber: optional(z.coerce.number().int().positive()),
          }),
        }),
        z.object({
          concreteType: z.literal(CONCRETE.usedUrl),
          wasExecuted,
          url: z.string(),
          name: optional(z.string()),
        }),
      ]),
    ),
  ),
});

export function activityRoutes(route: Route, hub: Hub): void {
  const { activities, entities, access } = hub;
  const idIn = ({ params }: Call): number => wholeNumber(params.id, "An activity's id");

  // A reference without a version would come to mean another file, so it is pinned to the latest.
  const contentOf = ({ body, caller }: Call): ActivityContent => {
    const content = body(ACTIVITY);
    for (const used of content.used ?? []) {
      if (!('reference' in used)) continue;
      const target = entities.find(entityNumber(used.reference.targetId));
      if (target && access.allows(caller, target.id, 'READ')) used.reference.targetVersionNumber ??= target.latest;
    }
    return content;
  };

  const generatedBy = (call: Call): Activity => {
    const { id, number, activity } = entityIn(hub, call);
    return activities.read(call.caller, activity ?? refuse(404, `No activity is recorded for syn${id}.${number}.`));
  };

  route('POST /repo/v1/activity', 'modify', (call) =>
    created(call, activities.create(call.caller, contentOf(call), call.request.headers['idempotency-key']?.toString())),
  );
  route('GET /repo/v1/activity/:id', 'view', (call) => activities.read(call.caller, idIn(call)));
  route('PUT /repo/v1/activity/:id', 'modify', (call) =>
    activities.update(
      call.caller,
      idIn(call),
      contentOf(call),
      call.body(z.object({ etag: optional(z.string()) })).etag,
    ),
  );
  route('DELETE /repo/v1/activity/:id', 'modify', (call) => activities.remove(call.caller, idIn(call)));

  route('GET /repo/v1/activity/:id/generated', 'view', (call) => {
    activities.read(call.caller, idIn(call));
    return offsetPage(activities.generated(call.caller, idIn(call)), call.query);
  });

  for (const path of ENTITY_PATHS) route(`GET ${path}/generatedBy`, 'view', generatedBy);

  route('PUT /repo/v1/entity/:id/generatedBy', 'modify', (call) => {
    entities.setActivity(call.caller, entityNumber(call.params.id), wholeNumber(call.query.generatedBy, 'generatedBy'));
    return generatedBy(call);
  });
  route('DELETE /repo/v1/entity/:id/generatedBy', 'modify', ({ caller, params }) =>
    entities.setActivity(caller, entityNumber(params.id), null),
  );
}
