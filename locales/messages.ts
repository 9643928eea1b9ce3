import common from '../public/_locales/en/messages.json' with { type: 'json' };
import evidenceMessages from './evidence.json' with { type: 'json' };
import pageMessages from './page.json' with { type: 'json' };
import requestsMessages from './requests.json' with { type: 'json' };
import switchMessages from './switch.json' with { type: 'json' };
import surveyPopupMessages from './survey-popup.json' with { type: 'json' };
import detectMessages from './detect.json' with { type: 'json' };

export default {
  ...common,
  ...evidenceMessages,
  ...pageMessages,
  ...requestsMessages,
  ...switchMessages,
  ...surveyPopupMessages,
  ...detectMessages,
};
